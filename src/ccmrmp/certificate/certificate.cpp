#include "ccmrmp/certificate/certificate.hpp"

#include <algorithm>
#include <set>

#include "ccmrmp/base/invalid_input.hpp"
#include "ccmrmp/belief/validate.hpp"
#include "ccmrmp/certificate/obstacle_contact.hpp"
#include "ccmrmp/certificate/risk_scan.hpp"
#include "ccmrmp/certificate/statistical.hpp"
#include "ccmrmp/geometry/box_grid.hpp"
#include "ccmrmp/models/plan_fit.hpp"
#include "ccmrmp/models/robot_model.hpp"
#include "ccmrmp/risk/ball.hpp"
#include "ccmrmp/risk/start_risk.hpp"

namespace ccmrmp {
namespace {

using Faults = std::vector<std::string>;

/// Adds the first few faults of one kind, and a count of the rest.
void report(const Faults& found, Faults& faults) {
  constexpr std::ptrdiff_t kMostOfAKind = 10;
  const std::ptrdiff_t shown = std::min(std::ssize(found), kMostOfAKind);
  faults.insert(faults.end(), found.begin(), found.begin() + shown);
  if (shown < std::ssize(found))
    faults.push_back(message("and ", std::ssize(found) - shown, " more like that"));
}

Certificate refusal(const Faults& faults) {
  Certificate certificate;
  report(faults, certificate.faults);
  return certificate;
}

Faults broken_motion_rules(const Schedule& schedule, ThreadPool& pool, const Deadline& deadline) {
  constexpr double kStepsPerTask = 50'000;
  double steps = 0;
  for (int robot = 0; robot < schedule.robots(); ++robot) steps += schedule.nominal()[robot].arrival;
  const int tasks = 1 + static_cast<int>(steps / kStepsPerTask);
  std::vector<Faults> by_robot(schedule.robots());
  pool.run(tasks, deadline, [&](int task, int /*worker*/) {
    if (deadline.interrupted()) return;
    for (int robot = task; robot < schedule.robots(); robot += tasks) {
      const Problem& problem = schedule.problem();
      const Robot& spec = problem.robots[robot];
      by_robot[robot] = model_of(spec).motion_faults(problem, spec, schedule.plan().robots[robot]);
    }
  });
  Faults all;
  for (const Faults& faults : by_robot) all.insert(all.end(), faults.begin(), faults.end());
  return all;
}

Faults describe(const std::vector<Contact>& contacts, const Schedule& schedule) {
  Faults faults;
  std::set<std::pair<int, int>> seen;
  for (const auto& [step, first, second] : contacts) {
    if (!seen.emplace(first, second).second) continue;
    faults.push_back(message(schedule.name(first), " runs into ",
                             second < 0 ? "an obstacle or the workspace's edge" : schedule.name(second),
                             " between steps ", step - 1, " and ", step));
  }
  return faults;
}

/// The whole run of a plan in which nothing moves is its start.
std::vector<double> risks_without_steps(const Problem& problem, const FarField& far) {
  const auto bodies = static_cast<double>(problem.robots.size() + problem.traffic.size());
  std::vector<double> risks = start_risks(problem, far.obstacles / bodies);
  for (double& risk : risks) risk += 2 * far.bodies;
  return risks;
}

/// The analytic figures of each robot and step.
void write_figures(const Schedule& schedule, const Forecast& forecast, const RiskScan& scan,
                   const std::vector<double>& from_obstacles, Certificate& result) {
  const int end = schedule.steps();
  for (int i = 0; i < schedule.robots(); ++i) {
    const Robot& robot = schedule.problem().robots[i];
    result.max_risk_by_robot.push_back(std::min(scan.robots[i].most, 1.0));
    result.worst_step_by_robot.push_back(scan.robots[i].worst_step);
    result.mission_risk_by_robot.push_back(std::min(1.0, from_obstacles[i] + scan.robots[i].first_contact +
                                                             forecast.mission_charges[i] +
                                                             forecast.missed_by_step.back()));
    result.goal_probability_by_robot.push_back(
        std::max(0.0, ball_lower(schedule.nominal()[i].at(end) - robot.goal, forecast.spread(i, end),
                                 robot.goal_radius, robot.model->dim) -
                          forecast.missed_by_robot[i]));
  }
  for (const double risk : scan.worst_by_step) result.risk_by_step.push_back(std::min(risk, 1.0));
}

/// Compares the robots' figures with p_safe and p_mission, and sums them up.
void judge(const Schedule& schedule, Certificate& result) {
  const Problem& problem = schedule.problem();
  const char* const has_risk = result.statistical ? " may have risk " : " has risk ";
  Faults at_step, over_mission, at_goal;
  for (int i = 0; i < schedule.robots(); ++i) {
    const double most = result.max_risk_by_robot[i], sum = result.mission_risk_by_robot[i];
    const double in_goal = result.goal_probability_by_robot[i];
    const std::size_t before = at_step.size() + over_mission.size() + at_goal.size();
    if (!(most <= 1 - problem.p_safe)) {
      const int step = result.worst_step_by_robot[i];
      at_step.push_back(message(schedule.name(i), has_risk, most,
                                step < 0 ? " at a step" : message(" at step ", step), ", but p_safe allows ",
                                1 - problem.p_safe));
    }
    if (problem.p_mission && !(sum <= 1 - *problem.p_mission)) {
      over_mission.push_back(message(schedule.name(i), has_risk, sum,
                                     " over the whole plan, but p_mission allows ", 1 - *problem.p_mission));
    }
    if (!(in_goal >= problem.p_safe)) {
      at_goal.push_back(message(schedule.name(i), result.statistical ? " may end" : " ends",
                                " in its goal with probability ", in_goal, ", but p_safe asks for ",
                                problem.p_safe));
    }
    if (at_step.size() + over_mission.size() + at_goal.size() > before) result.failed_robots.push_back(i);
  }
  for (const Faults* found : {&at_step, &over_mission, &at_goal}) report(*found, result.faults);
  const auto worst = std::ranges::max_element(result.max_risk_by_robot);
  result.max_risk = *worst;
  result.worst_robot = static_cast<int>(worst - result.max_risk_by_robot.begin());
  result.worst_step = result.worst_step_by_robot[result.worst_robot];
  result.mission_risk = std::ranges::max(result.mission_risk_by_robot);
  result.min_goal_probability = std::ranges::min(result.goal_probability_by_robot);
  result.holds = result.faults.empty();
}

/// Contacts of nominal discs between steps. Simulated discs count toward a step's risk only at the step
/// itself; a team with wheeled robots counts the move too, and needs no such check.
std::vector<Contact> nominal_contacts(const Schedule& schedule, const ObstacleIndex& index,
                                      const Deadline& deadline) {
  constexpr double kShrunk = 1 - 1e-9;
  const std::vector<NominalPositions>& bodies = schedule.nominal();
  std::vector<Contact> contacts;
  std::vector<Extent> boxes(bodies.size());
  BoxGrid grid;
  for (int step = 1; step <= schedule.steps() && !deadline.interrupted(); ++step) {
    for (int i = 0; i < std::ssize(bodies); ++i) {
      const Vec3 from = bodies[i].at(step - 1), to = bodies[i].at(step);
      boxes[i] = Extent{from.cwiseMin(to), from.cwiseMax(to)}.grown(bodies[i].radius);
      if (i < schedule.robots() && step <= bodies[i].arrival &&
          !index.sweep_clear(from, to, kShrunk * bodies[i].radius)) {
        contacts.push_back({step, i, -1});
      }
    }
    grid.build(boxes);
    grid.for_each_pair([&](int a, int b) {
      const Vec3 nearest = nearest_on_segment(bodies[a].at(step - 1) - bodies[b].at(step - 1),
                                              bodies[a].at(step) - bodies[b].at(step));
      if (a < schedule.robots() && nearest.norm() < kShrunk * (bodies[a].radius + bodies[b].radius))
        contacts.push_back({step, a, b});
    });
  }
  return contacts;
}

Certificate certify_by_runs(const Problem& problem, const ObstacleIndex& index, const Plan& plan,
                            ThreadPool& pool, const Deadline& deadline, const ProofOptions& options) {
  if (!(options.confidence > 0 && options.confidence < 1) || options.attempt < 0) {
    throw InvalidInput(message("confidence is ", options.confidence, " and attempt is ", options.attempt,
                               ", but confidence must be above 0 and below 1, and attempt 0 or more"));
  }
  Certificate certificate = refusal(misfits(problem, plan));
  certificate.statistical = true;
  certificate.confidence = options.confidence;
  certificate.attempt = options.attempt;
  if (!certificate.faults.empty()) return certificate;
  const Schedule schedule(problem, plan);
  report(broken_motion_rules(schedule, pool, deadline), certificate.faults);
  if (std::ranges::none_of(problem.robots, [](const Robot& robot) { return robot.wheeled.has_value(); })) {
    report(describe(nominal_contacts(schedule, index, deadline), schedule), certificate.faults);
  }
  if (!certificate.faults.empty()) return certificate;
  if (bound_by_runs(schedule, index, options, pool, deadline, certificate)) judge(schedule, certificate);
  return certificate;
}

}  // namespace

bool needs_statistical_proof(const Problem& problem) {
  return std::ranges::any_of(problem.robots,
                             [](const Robot& robot) { return robot.clipped || robot.wheeled; });
}

Certificate certify(const Problem& problem, const ObstacleIndex& index, const Plan& plan, ThreadPool& pool,
                    const Deadline& deadline, const ProofOptions& options) {
  if (needs_statistical_proof(problem)) return certify_by_runs(problem, index, plan, pool, deadline, options);
  if (const Faults faults = misfits(problem, plan); !faults.empty()) return refusal(faults);
  const Schedule schedule(problem, plan);
  const FarField far(problem);
  Forecast forecast(schedule, far, pool, deadline);
  if (forecast.lost_robot >= 0) {
    return refusal({schedule.name(forecast.lost_robot) + " has a covariance that grows without bound"});
  }
  if (deadline.cancelled()) return refusal({"certification was cancelled"});
  Certificate certificate;
  report(broken_motion_rules(schedule, pool, deadline), certificate.faults);
  const ObstacleRisk world(index, far.obstacles);
  const Parking parking(schedule, forecast, far, world);
  const std::vector<double> from_obstacles =
      schedule.steps() == 0
          ? risks_without_steps(problem, far)
          : obstacle_mission_risks(schedule, forecast, index, far.obstacles, pool, deadline);
  std::vector<std::atomic<double>> mission_so_far(from_obstacles.begin(), from_obstacles.end());
  const RiskScan scan =
      scan_risks({schedule, forecast, parking, far, index, world, mission_so_far}, pool, deadline);
  if (deadline.cancelled()) return refusal({"certification was cancelled"});
  report(describe(scan.contacts, schedule), certificate.faults);
  write_figures(schedule, forecast, scan, from_obstacles, certificate);
  judge(schedule, certificate);
  certificate.spread_tables = std::move(forecast.tables);
  certificate.table_of_robot = std::move(forecast.table_of);
  return certificate;
}

Certificate certify(const Problem& problem, const Plan& plan) {
  validate(problem);
  ThreadPool alone;
  return certify(problem, ObstacleIndex(problem.workspace), plan, alone, Deadline());
}

}  // namespace ccmrmp
