#include "ccmrmp/certificate/statistical.hpp"

#include <bit>
#include <map>

#include "ccmrmp/base/invalid_input.hpp"
#include "ccmrmp/base/random.hpp"
#include "ccmrmp/certificate/binomial.hpp"
#include "ccmrmp/certificate/forecast.hpp"
#include "ccmrmp/execution/tally.hpp"

namespace ccmrmp {
namespace {

/// The runs come in rounds, each of which may end the proof. The last can prove about 3/4 of a budget.
constexpr int kRounds = 10;
constexpr double kGrowth = 1.5;

/// Alpha spending: the share of 1 − confidence for an attempt or a round. Any number of them add up to at
/// most 1.
double share_of(int number) { return 1 / ((number + 1.0) * (number + 2.0)); }

/// The significance level of one claim in one round, by Bonferroni's correction. Each robot has three claims:
/// its worst step, its whole run and its goal. The worst robot's risks by step share one more.
double doubt_per_claim(const Problem& problem, double confidence, int attempt, int round) {
  return (1 - confidence) * share_of(attempt) * share_of(round) /
         (3.0 * static_cast<double>(problem.robots.size()) + 1);
}

double least_budget(const Problem& problem) {
  return 1 - std::max(problem.p_safe, problem.p_mission.value_or(0));
}

/// The runs up to the end of a round. They do not depend on the attempt, so that a plan which passes as a
/// later attempt also passes as an earlier one. The first round allows about one failure a claim.
double runs_until(const Problem& problem, double confidence, int round) {
  const double logarithm = -std::log(doubt_per_claim(problem, confidence, 0, 0));
  const double first = (logarithm + std::log(logarithm + 5)) / -std::log1p(-least_budget(problem)) + 1;
  return simd::kRunsPerBlock * std::ceil(first * std::pow(kGrowth, round) / simd::kRunsPerBlock);
}

/// Each plan gets noise of its own, and the same whenever it is checked.
std::uint64_t seed_of(const Plan& plan) {
  std::uint64_t seed = 0;
  const auto mix = [&](const auto& matrix) {
    seed = scramble(seed + matrix.size() + 1);
    for (const double number : std::span(matrix.data(), matrix.size())) {
      seed = scramble(seed ^ std::bit_cast<std::uint64_t>(number + 0.0));  // −0 becomes 0
    }
  };
  for (const Trajectory& path : plan.robots) {
    mix(path.states);
    mix(path.controls);
    mix(path.gain);
  }
  return seed;
}

/// Remembers its bounds, since most counts are the same few.
class UpperBounds {
 public:
  UpperBounds(int runs, double doubt) : runs_(runs), doubt_(doubt) {}

  double operator()(int failures) {
    const auto [entry, is_new] = known_.try_emplace(failures);
    if (is_new) entry->second = clopper_pearson_upper(failures, runs_, doubt_);
    return entry->second;
  }

 private:
  int runs_;
  double doubt_;
  std::map<int, double> known_;
};

/// The failures so far.
struct Failures {
  Failures(const Schedule& schedule, const Tally& tally)
      : at_worst_step(schedule.robots()),
        worst_step(schedule.robots(), -1),
        of_worst_robot(schedule.steps() + 1) {
    for (int step = 1; step <= schedule.steps(); ++step) {
      for (int robot = 0; robot < schedule.robots(); ++robot) {
        const int hits = tally.hits(step, robot);
        of_worst_robot[step] = std::max(of_worst_robot[step], hits);
        if (hits <= at_worst_step[robot]) continue;
        at_worst_step[robot] = hits;
        worst_step[robot] = step;
      }
    }
    for (int robot = 0; robot < schedule.robots(); ++robot) {
      most_under_p_safe =
          std::max({most_under_p_safe, at_worst_step[robot], tally.runs() - tally.arrived(robot)});
      most_under_p_mission = std::max(most_under_p_mission, tally.ever(robot));
    }
  }

  /// Whether `bound`, of a count of failures, is within the budget for every claim that has one.
  template <class Bound>
  [[nodiscard]] bool within_budgets(const Problem& problem, const Bound& bound) const {
    return bound(most_under_p_safe) <= 1 - problem.p_safe &&
           (!problem.p_mission || bound(most_under_p_mission) <= 1 - *problem.p_mission);
  }

  std::vector<int> at_worst_step, worst_step;  ///< by robot
  std::vector<int> of_worst_robot;             ///< by step
  int most_under_p_safe = 0, most_under_p_mission = 0;
};

// The bound from a robot's highest count at any step is at least that from its count at its truly worst step,
// so one claim covers all its steps. Likewise one claim covers all the robots at a step.
void write_bounds(const Schedule& schedule, const Tally& tally, const Failures& failures, double doubt,
                  Certificate& result) {
  UpperBounds upper(tally.runs(), doubt), upper_at_step(tally.runs(), doubt / std::max(1, schedule.steps()));
  for (int robot = 0; robot < schedule.robots(); ++robot) {
    result.max_risk_by_robot.push_back(schedule.steps() > 0 ? upper(failures.at_worst_step[robot]) : 0);
    result.mission_risk_by_robot.push_back(upper(tally.ever(robot)));
    result.goal_probability_by_robot.push_back(1 - upper(tally.runs() - tally.arrived(robot)));
  }
  result.worst_step_by_robot = failures.worst_step;
  const double most = std::ranges::max(result.max_risk_by_robot);
  result.risk_by_step = {0};
  for (const int hits : std::span(failures.of_worst_robot).subspan(1))
    result.risk_by_step.push_back(std::min(most, upper_at_step(hits)));
  result.runs = tally.runs();
}

/// Runs in slices, and stops early once they are projected to overrun the deadline by far.
bool run_in_time(Tally& tally, double total, double began, ThreadPool& pool, const Deadline& deadline) {
  constexpr double kSlice = 1 << 14, kPlainly = 4;
  if (total > Tally::kRunLimit) return false;
  while (tally.runs() < total) {
    const double done = tally.runs(), now = deadline.elapsed();
    if (done >= kSlice && (now - began) * (total - done) / done > kPlainly * (deadline.limit() - now))
      return false;
    if (!tally.run_until(static_cast<int>(std::min(total, done + std::max(kSlice, done / 4))), pool,
                         deadline))
      return false;
  }
  return true;
}

std::string too_many_runs(const Problem& problem, double confidence, double runs) {
  const bool mission = problem.p_mission.value_or(0) > problem.p_safe;
  return message(std::setprecision(15), "proving ", mission ? "p_mission " : "p_safe ",
                 mission ? *problem.p_mission : problem.p_safe, " with confidence ", confidence, " takes ",
                 runs, " simulated runs, ",
                 runs > Tally::kRunLimit
                     ? message("but the limit is ", Tally::kRunLimit, "; lower it")
                     : "which do not fit in the time limit; lower it, or allow more time");
}

/// The covariances of the linear robots, as if they were not clipped. Returns the name of one whose
/// covariance overflows, if there is one.
std::string add_linear_spreads(const Schedule& schedule, ThreadPool& pool, const Deadline& deadline,
                               Certificate& result) {
  const Problem& whole = schedule.problem();
  Problem problem;
  problem.dt = whole.dt;
  problem.workspace.dim = whole.workspace.dim;
  problem.cooperation = whole.cooperation;
  problem.traffic = {
      {"", 0, std::vector<Vec3>(schedule.steps() + 1, Vec3::Zero()), {Spread()}}};  // keeps the horizon
  Plan plan{{}, schedule.plan().links};
  std::vector<int> robots;
  for (int robot = 0; robot < schedule.robots(); ++robot) {
    if (whole.robots[robot].wheeled) continue;
    robots.push_back(robot);
    problem.robots.push_back(whole.robots[robot]);
    plan.robots.push_back(schedule.plan().robots[robot]);
  }
  if (robots.empty()) return {};
  const Schedule linear(problem, plan);
  Forecast forecast(linear, FarField(problem), pool, deadline);
  if (forecast.lost_robot >= 0) return linear.name(forecast.lost_robot);
  for (std::size_t i = 0; i < robots.size(); ++i) result.table_of_robot[robots[i]] = forecast.table_of[i];
  result.spread_tables = std::move(forecast.tables);
  return {};
}

}  // namespace

bool bound_by_runs(const Schedule& schedule, const ObstacleIndex& index, const ProofOptions& options,
                   ThreadPool& pool, const Deadline& deadline, Certificate& certificate) {
  const Problem& problem = schedule.problem();
  const auto give_up = [&](std::string fault) {
    certificate.faults.push_back(deadline.cancelled() ? "certification was cancelled" : std::move(fault));
    certificate.spread_tables.clear();
    certificate.table_of_robot.clear();
    return false;
  };
  certificate.table_of_robot.resize(schedule.robots());
  if (const std::string lost = add_linear_spreads(schedule, pool, deadline, certificate); !lost.empty()) {
    return give_up(lost + " has a covariance that grows without bound");
  }
  std::vector<WheeledTable> tables = tabulate_wheeled(schedule, true, pool, deadline);
  if (deadline.cancelled()) return give_up({});
  for (int robot = 0; robot < schedule.robots(); ++robot) {
    if (!problem.robots[robot].wheeled) continue;
    certificate.table_of_robot[robot] = static_cast<int>(certificate.spread_tables.size());
    certificate.spread_tables.push_back(std::move(tables[robot].spreads));
  }

  Tally tally(schedule, index, tables, {.seed = seed_of(schedule.plan())});
  const double began = deadline.elapsed();
  const double most_runs =
      std::min<double>(runs_until(problem, options.confidence, kRounds - 1), Tally::kRunLimit);
  const double last_doubt = doubt_per_claim(problem, options.confidence, 0, kRounds - 1);
  for (int round = 0;; ++round) {
    const double runs = runs_until(problem, options.confidence, round);
    if (!run_in_time(tally, runs, began, pool, deadline)) {
      certificate.out_of_time = !deadline.cancelled();
      return give_up(too_many_runs(problem, options.confidence, runs));
    }
    const Failures failures(schedule, tally);
    const double doubt = doubt_per_claim(problem, options.confidence, options.attempt, round);
    const auto bound = [&](int count) { return clopper_pearson_upper(count, tally.runs(), doubt); };
    // Stopping for futility: the last round would fail even at a rate one standard error below that seen.
    const auto hoped_for = [&](int count) {
      const double rate = (count - std::sqrt(count)) / runs;
      return clopper_pearson_upper(static_cast<int>(rate * most_runs), static_cast<int>(most_runs),
                                   last_doubt);
    };
    if (round == kRounds - 1 || failures.within_budgets(problem, bound) ||
        !failures.within_budgets(problem, hoped_for)) {
      write_bounds(schedule, tally, failures, doubt, certificate);
      return true;
    }
  }
}

}  // namespace ccmrmp
