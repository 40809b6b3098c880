#include "ccmrmp/execution/simulation.hpp"

#include <algorithm>
#include <atomic>

#include "ccmrmp/base/invalid_input.hpp"
#include "ccmrmp/belief/plan_fit.hpp"
#include "ccmrmp/execution/collisions.hpp"
#include "ccmrmp/execution/rollout.hpp"

namespace ccmrmp {
namespace {

constexpr int kRunLimit = 1'000'000'000;
constexpr double kMostNumbers = 250e6;  // in one table of results

void check(const Schedule& schedule, const SimulationOptions& options) {
  if (options.runs < 1 || options.runs > kRunLimit || options.keep < 0 || options.keep > options.runs) {
    throw InvalidInput(message("runs is ", options.runs, " and keep is ", options.keep,
                               ", but runs must be 1 to ", kRunLimit, " and keep 0 to runs"));
  }
  const double numbers = (schedule.steps() + 1.0) * schedule.robots() *
                         std::max(1.0, 1.0 * options.keep * schedule.problem().workspace.dim);
  if (numbers > kMostNumbers) {
    throw InvalidInput(message(schedule.robots(), " robots over ", schedule.steps(), " steps with keep = ",
                               options.keep, " need ", numbers, " numbers, but the limit is ", kMostNumbers));
  }
}

/// As many runs at once as leave the largest filter in the cache, the batch small, and each thread some work.
int batch_width(const Filters& filters, int runs, int threads) {
  constexpr double kWidest = simd::kMostRuns, kCachedNumbers = 40e3, kBatchNumbers = 8e6;
  double largest = 1, total = 0;
  for (const Filters::Filter& filter : filters.all) {
    largest = std::max<double>(largest, filter.model->rows());
    total += filter.model->rows();
  }
  const double width =
      std::min({kWidest, kCachedNumbers / largest, kBatchNumbers / total, 1.0 * runs / threads});
  return simd::kRunsPerBlock * static_cast<int>(std::ceil(width / simd::kRunsPerBlock));
}

/// Whole numbers of runs, which the threads add up in any order.
class Tally {
 public:
  Tally(const Schedule& schedule, const SimulationOptions& options)
      : schedule_(schedule),
        options_(options),
        hits_(std::size_t{1} * (schedule.steps() + 1) * schedule.robots()),
        ever_(schedule.robots()),
        arrived_(schedule.robots()),
        samples_(hits_.size() * options.keep * schedule.problem().workspace.dim) {}

  void run(int first, int width, const Filters& filters, const ObstacleIndex& index,
           const Deadline& deadline) {
    const int robots = schedule_.robots();
    Batch batch(options_.seed, first, std::min(width, options_.runs - first), width);
    Rollout rollout(schedule_, filters, batch);
    Collisions collisions(schedule_, index, batch, rollout.clouds());
    keep(first, batch.runs(), 0, rollout.clouds());
    for (int step = 1; step <= schedule_.steps() && !deadline.interrupted(); ++step) {
      rollout.advance();
      const std::span<const int> hits = collisions.step(rollout.clouds());
      for (int robot = 0; robot < robots; ++robot) {
        if (hits[robot] > 0) hits_[step * robots + robot] += hits[robot];
      }
      keep(first, batch.runs(), step, rollout.clouds());
    }
    RunRows inside(1, width);
    for (int robot = 0; robot < robots; ++robot) {
      const Robot& spec = schedule_.problem().robots[robot];
      batch.sum_into(inside[0]);
      batch.count_inside(rollout.clouds()[robot], Sphere{spec.goal, spec.goal_radius}, inside[0]);
      arrived_[robot] += batch.count(inside[0]);
      ever_[robot] += collisions.ever(robot);
    }
    saturated_ += rollout.counts().saturated;
    planned_ += rollout.counts().planned;
    obtained_ += rollout.counts().obtained;
  }

  Simulation rates() && {
    const int robots = schedule_.robots();
    const double runs = options_.runs;
    Simulation result;
    result.collision_rate_by_step.resize(schedule_.steps() + 1);
    result.step_collision_rate_by_robot.resize(robots);
    for (std::size_t entry = 0; entry < hits_.size(); ++entry) {
      for (double* worst : {&result.collision_rate_by_step[entry / robots],
                            &result.step_collision_rate_by_robot[entry % robots]}) {
        *worst = std::max(*worst, hits_[entry] / runs);
      }
    }
    for (int robot = 0; robot < robots; ++robot) {
      result.mission_collision_rate_by_robot.push_back(ever_[robot] / runs);
      result.goal_rate_by_robot.push_back(arrived_[robot] / runs);
    }
    result.saturation_rate =
        static_cast<double>(saturated_) / std::max(1.0, runs * robots * schedule_.steps());
    result.missed_rate =
        static_cast<double>(planned_ - obtained_) / std::max(1.0, static_cast<double>(planned_));
    result.samples = std::move(samples_);
    return result;
  }

 private:
  void keep(int first, int runs, int step, std::span<const Cloud> clouds) {
    const std::size_t robots = schedule_.robots(), dim = schedule_.problem().workspace.dim;
    for (int run = 0; run < std::min(runs, options_.keep - first); ++run) {
      double* to = &samples_[((first + run) * hits_.size() + step * robots) * dim];
      for (const Cloud& cloud : clouds.first(robots)) to = std::copy_n(cloud.at(run).data(), dim, to);
    }
  }

  const Schedule& schedule_;
  const SimulationOptions& options_;
  std::vector<std::atomic<int>> hits_, ever_, arrived_;
  std::atomic<std::int64_t> saturated_ = 0, planned_ = 0, obtained_ = 0;
  std::vector<double> samples_;
};

}  // namespace

Simulation simulate(const Problem& problem, const Plan& plan, const SimulationOptions& options,
                    ThreadPool& pool, const Deadline& deadline) {
  if (const auto faults = misfits(problem, plan); !faults.empty()) throw InvalidInput(faults.front());
  const Schedule schedule(problem, plan);
  check(schedule, options);
  const ObstacleIndex index(problem.workspace);
  const Filters filters(schedule);
  const int width = batch_width(filters, options.runs, pool.size());
  Tally tally(schedule, options);
  pool.run((options.runs + width - 1) / width, deadline, [&](int batch, int /*worker*/) {
    if (!deadline.interrupted()) tally.run(batch * width, width, filters, index, deadline);
  });
  return deadline.cancelled() ? Simulation{} : std::move(tally).rates();
}

}  // namespace ccmrmp
