#include "ccmrmp/execution/tally.hpp"

#include <algorithm>
#include <optional>

#include "ccmrmp/base/invalid_input.hpp"
#include "ccmrmp/execution/body_contacts.hpp"
#include "ccmrmp/execution/collisions.hpp"

namespace ccmrmp {
namespace {

/// Steps times robots.
std::size_t checked_entries(const Schedule& schedule, int keep) {
  constexpr double kMostNumbers = 250e6;  // in one table of results
  const double entries = (schedule.steps() + 1.0) * schedule.robots();
  const double numbers = entries * std::max(1.0, 1.0 * keep * schedule.problem().workspace.dim);
  if (numbers > kMostNumbers) {
    throw InvalidInput(message(schedule.robots(), " robots over ", schedule.steps(), " steps with keep = ",
                               keep, " need ", numbers, " numbers, but the limit is ", kMostNumbers));
  }
  return static_cast<std::size_t>(entries);
}

bool is_in_goal(const Robot& robot, const Pose& pose) {
  const double x = pose.x - robot.goal.x(), y = pose.y - robot.goal.y();
  return x * x + y * y <= robot.goal_radius * robot.goal_radius &&
         (!robot.goal_heading ||
          std::abs(wrap_angle(pose.heading - *robot.goal_heading)) <= robot.heading_tolerance);
}

}  // namespace

Tally::Tally(const Schedule& schedule, const ObstacleIndex& index, std::span<const WheeledTable> tables,
             const Options& options)
    : demand(schedule.problem()),
      schedule_(schedule),
      index_(index),
      tables_(tables),
      options_(options),
      filters_(schedule),
      hits_(checked_entries(schedule, options.keep)),
      ever_(schedule.robots()),
      arrived_(schedule.robots()) {
  positions.resize(hits_.size() * options.keep * schedule.problem().workspace.dim);
  if (!tables.empty()) headings.resize(hits_.size() * options.keep);
}

/// As many runs at once as leave the largest filter in the cache, the batch small, and the threads equal
/// work.
int Tally::batch_width(int runs, int threads) const {
  constexpr double kWidest = simd::kMostRuns, kCachedNumbers = 40e3, kBatchNumbers = 8e6;
  double largest = 1, total = 1.0 * static_cast<double>(tables_.size()) * PoseRollout::kRowsPerBody / 2;
  for (const Filters::Filter& filter : filters_.all) {
    largest = std::max<double>(largest, filter.model->rows());
    total += filter.model->rows();
  }
  const double widest = std::min({kWidest, kCachedNumbers / largest, kBatchNumbers / total});
  const double batches = threads * std::ceil(runs / widest / threads);
  return simd::kRunsPerBlock * static_cast<int>(std::ceil(runs / batches / simd::kRunsPerBlock));
}

bool Tally::run_until(int total, ThreadPool& pool, const Deadline& deadline) {
  const int more = total - runs_, width = batch_width(more, pool.size());
  std::atomic<bool> complete = true;
  pool.run((more + width - 1) / width, deadline, [&](int number, int /*worker*/) {
    if (!complete) return;
    const int first = runs_ + number * width;
    Batch batch(options_.seed, first, std::min(width, total - first), width);
    Demand own(schedule_.problem());
    Demand* const noted = options_.notes_demand ? &own : nullptr;
    Rollout rollout(schedule_, filters_, batch, noted);
    tables_.empty() ? run_discs(first, batch, rollout, deadline)
                    : run_bodies(first, batch, rollout, noted, deadline);
    if (deadline.expired()) complete = false;
    const std::scoped_lock lock(mutex_);
    demand.merge(own);
    measurements.planned += rollout.counts().planned;
    measurements.obtained += rollout.counts().obtained;
  });
  runs_ = total;
  return complete;
}

void Tally::add_hits(int step, std::span<const int> hits) {
  for (std::size_t robot = 0; robot < hits.size(); ++robot) {
    if (hits[robot] > 0) hits_[step * hits.size() + robot] += hits[robot];
  }
}

void Tally::run_discs(int first, Batch& batch, Rollout& rollout, const Deadline& deadline) {
  const std::size_t robots = schedule_.robots(), dim = schedule_.problem().workspace.dim;
  Collisions collisions(schedule_, index_, batch, rollout.clouds());
  if (schedule_.steps() == 0) collisions.step(rollout.clouds());  // the whole run is its start
  for (int step = 0; step <= schedule_.steps() && !deadline.expired(); ++step) {
    if (step > 0) {
      rollout.advance();
      add_hits(step, collisions.step(rollout.clouds()));
    }
    for (int run = 0; run < std::min(batch.runs(), options_.keep - first); ++run) {
      double* to = &positions[((first + run) * hits_.size() + step * robots) * dim];
      for (const Cloud& cloud : rollout.clouds().first(robots))
        to = std::copy_n(cloud.at(run).data(), dim, to);
    }
  }
  RunRows inside(1, batch.width());
  for (int robot = 0; robot < schedule_.robots(); ++robot) {
    const Robot& spec = schedule_.problem().robots[robot];
    batch.sum_into(inside[0]);
    batch.count_inside(rollout.clouds()[robot], Sphere{spec.goal, spec.goal_radius}, inside[0]);
    arrived_[robot] += batch.count(inside[0]);
    ever_[robot] += collisions.ever(robot);
  }
}

void Tally::run_bodies(int first, Batch& batch, Rollout& rollout, Demand* own, const Deadline& deadline) {
  const int robots = schedule_.robots(), width = batch.width();
  PoseRollout poses(schedule_, tables_, batch, rollout.clouds(), own);
  BodyContacts contacts(index_, robots, batch);
  if (schedule_.steps() == 0) contacts.step(poses.bodies());
  for (int step = 0; step <= schedule_.steps() && !deadline.expired(); ++step) {
    if (step > 0) {
      rollout.advance();
      poses.advance(rollout.clouds());
      add_hits(step, contacts.step(poses.bodies()));
    }
    for (int run = 0; run < std::min(batch.runs(), options_.keep - first); ++run) {
      for (int robot = 0; robot < robots; ++robot) {
        const std::size_t entry = (first + run) * hits_.size() + std::size_t{1} * step * robots + robot;
        const Pose pose = poses.bodies()[robot].in_run(run, width).to;
        positions[2 * entry] = pose.x;
        positions[2 * entry + 1] = pose.y;
        headings[entry] = pose.heading;
      }
    }
  }
  for (int robot = 0; robot < robots; ++robot) {
    int inside = 0;
    for (int run = 0; run < batch.runs(); ++run) {
      inside +=
          is_in_goal(schedule_.problem().robots[robot], poses.bodies()[robot].in_run(run, width).to) ? 1 : 0;
    }
    arrived_[robot] += inside;
  }
  // A wheeled robot that feedback has made faster than its plan is still braking at the last step. Contacts
  // until it stands count toward the whole run, and nothing else does. The other bodies stay where they are.
  const std::optional<Demand> within_plan = own != nullptr ? std::optional(*own) : std::nullopt;
  std::ptrdiff_t at_rest = 0;
  for (const WheeledTable& table : tables_) at_rest = std::max(at_rest, std::ssize(table.steps));
  for (int step = schedule_.steps(); step < at_rest && !deadline.expired(); ++step) {
    poses.advance(rollout.clouds());
    contacts.step(poses.bodies());
  }
  if (within_plan) *own = *within_plan;
  for (int robot = 0; robot < robots; ++robot) ever_[robot] += contacts.ever(robot);
}

}  // namespace ccmrmp
