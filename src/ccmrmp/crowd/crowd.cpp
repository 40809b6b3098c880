#include "ccmrmp/crowd/crowd.hpp"

#include <algorithm>
#include <cmath>
#include <map>

#include "ccmrmp/base/tuning.hpp"
#include "ccmrmp/belief/horizon.hpp"
#include "ccmrmp/crowd/drive_in_order.hpp"
#include "ccmrmp/crowd/plan_check.hpp"
#include "ccmrmp/crowd/restarts.hpp"
#include "ccmrmp/crowd/roadmap_search.hpp"
#include "ccmrmp/models/robot_model.hpp"
#include "ccmrmp/roadmap/draw_roadmap.hpp"

namespace ccmrmp {
namespace {

/// The roadmaps that attempts go through: the best fit; that with sequential timing and no leeway; and two
/// finer ones.
constexpr int kLevels = 4;

/// Half of what the largest robots have to spare on a lattice that fits the obstacles.
double spare_room(const SizeClasses& sizes, const LatticeFrame& frame) {
  const int largest = sizes.count() - 1;
  const double spare =
      std::min(frame.pitch / 2 - sizes.wall_gap(largest, 0.05), (frame.pitch - sizes.reach()) / 2);
  return frame.fit != LatticeFrame::Fit::none ? std::max(0.0, spare / 2) : 0;
}

/// Whether the robots can change their velocity at once, and are equally fast.
bool can_keep_in_step(const Problem& problem) {
  const auto like_first = [&](const Robot& robot) {
    return model_of(robot).order == 1 && robot.max_speed == problem.robots[0].max_speed;
  };
  const auto parked = [](const Traffic& other) { return other.positions.size() == 1; };
  return std::ranges::all_of(problem.robots, like_first) && std::ranges::all_of(problem.traffic, parked);
}

long total_steps(std::span<const Motion> motions) {
  long steps = 0;
  for (const Motion& motion : motions) steps += motion.steps();
  return steps;
}

Plan plan_of(const World& world, std::span<const Motion> motions) {
  Plan plan;
  for (const Agent& agent : world.agents)
    plan.robots.push_back(agent.dynamics().trajectory(*agent.robot, motions[agent.index]));
  return plan;
}

}  // namespace

struct Crowd::Layout {
  int level;
  SizeClasses sizes;  ///< with the leeway added to their radii
  double leeway;      ///< how far a robot may stray from its straight moves, to round corners
  std::optional<FreeSpace> space = {};
  Timing timing = Timing::sequential;
  std::optional<Roadmap> roadmap = {};
  std::optional<Instance> instance = {};
};

Crowd::Crowd(const World& world, ThreadPool& pool, const Deadline& deadline)
    : world_(&world), pool_(&pool), deadline_(&deadline) {}

Crowd::~Crowd() = default;

/// Sorts the robots into size classes, by one covariance each that bounds it from `hold_` on.
void Crowd::classify() {
  std::map<const CovarianceTable*, Spread> bounds;
  std::vector<SizeClass> bodies;
  for (const Agent& agent : world_->agents) {
    if (!agent.follows_table()) throw OffRoadmap(agent.index, "has a covariance that does not settle");
    const auto [bound, is_new] = bounds.try_emplace(agent.type->covariances, agent.type->typical);
    const std::vector<Spread>& table = *agent.type->table;
    for (int step = static_cast<int>(table.size()) - 1; is_new && step > 0; --step) {
      if (table[step].variance > kTuning.crowd.settled_variance * table.back().variance)
        hold_ = std::max(hold_, step);
      if (step <= hold_) break;
      const bool round = bound->second.round && table[step].round;
      if (table[step].variance > bound->second.variance) bound->second = table[step];
      if (!round)
        bound->second = {bound->second.variance * Mat3(Vec3(1, 1, world_->dim() - 2).asDiagonal()),
                         world_->dim()};
      bound->second.round = round;
    }
    bodies.push_back({agent.robot->radius, bound->second});
  }
  const double steps =
      kTuning.crowd.delay * std::max({world_->expected_horizon, traffic_horizon(world_->problem), 10});
  sizes_.emplace(bodies, std::min(world_->budget.step, world_->budget.mission / steps), world_->dim());
}

/// Brings every robot to rest, and keeps it there until all are.
void Crowd::brake() {
  for (const Agent& agent : world_->agents) {
    const Dynamics& dynamics = agent.dynamics();
    Motion& motion = braking_.emplace_back();
    dynamics.begin(agent.start.data(), motion);
    if (!dynamics.arrive(dynamics.stopping_point(agent.start.data()), 1e-5 * agent.type->scale, motion))
      throw OffRoadmap(agent.index, "cannot be steered to rest");
    hold_ = std::max(hold_, motion.steps());
  }
  for (const Agent& agent : world_->agents)
    agent.dynamics().stand(hold_ - braking_[agent.index].steps(), braking_[agent.index]);
}

/// Makes an obstacle of each place where traffic ends.
void Crowd::index_parked_traffic() {
  if (world_->problem.traffic.empty()) return;
  Workspace workspace = world_->problem.workspace;
  for (const Traffic& other : world_->problem.traffic) {
    double radius = 0;
    for (int size = 0; size < sizes_->count(); ++size)
      radius = std::max(radius, traffic_reach(other, *sizes_, size) - sizes_->wall_gap(size, 0.025));
    workspace.obstacles.emplace_back(Sphere{other.positions.back(), radius});
  }
  with_traffic_.emplace(workspace);
}

std::unique_ptr<Crowd::Layout> Crowd::lay_out(int level) const {
  const Problem& problem = world_->problem;
  const ObstacleIndex& index = with_traffic_ ? *with_traffic_ : world_->obstacles;
  std::vector<Trip> trips;
  for (const Agent& agent : world_->agents) {
    const double slack = agent.goal_slack * (agent.type->typical.round ? 0.9 : 0.6);
    trips.push_back({braking_[agent.index].positions.back(), agent.robot->goal, slack});
  }
  const LatticeFrame frame = choose_frame(index, *sizes_, trips, level);
  const auto has_momentum = [](const RobotType& type) { return type.dynamics->braking_steps() > 0; };
  const double leeway =
      level == 0 && std::ranges::any_of(world_->types, has_momentum) ? spare_room(*sizes_, frame) : 0;
  auto layout = std::make_unique<Layout>(Layout{level, sizes_->widened(leeway), leeway});
  layout->space.emplace(index, layout->sizes);
  if (level == 0 && frame.fit != LatticeFrame::Fit::none &&
      frame.pitch >= std::numbers::sqrt2 * sizes_->separation(0, 0.65) && sizes_->count() == 1 &&
      can_keep_in_step(problem))
    layout->timing = Timing::synchronous;
  // Speed is limited along each axis, so a diagonal move takes no longer unless the lattice is turned.
  const bool diagonals = layout->timing == Timing::synchronous && frame.sine == 0;
  layout->roadmap.emplace(draw_roadmap(*layout->space, frame, diagonals, *pool_, *deadline_));

  if (deadline_->expired()) throw OutOfTime();
  layout->instance.emplace(*layout->roadmap, trips, *pool_, *deadline_);
  return layout;
}

bool Crowd::attempt() {
  const int round = attempts_ / kLevels, level = attempts_++ % kLevels;
  if ((unusable_levels_ >> level & 1U) != 0) return false;
  try {
    if (!sizes_) {
      classify();
      brake();
      index_parked_traffic();
    }
    if (!layout_ || layout_->level != level) {
      layout_.reset();
      layout_ = lay_out(level);
    }
    LacamResult result = search_roadmap(*layout_->instance, layout_->timing, round,
                                        Random(world_->options.seed, attempts_).bits(), *pool_, *deadline_);
    obstacle_ = {std::move(result.unfinished), "", false};
    if (!result.ticks) return false;
    ticks_ = std::move(*result.ticks);
    paths_ = shorten_ticks(*layout_->instance, layout_->timing, ticks_, world_->options.seed, *deadline_);
    drive();
    const std::optional<int> unsafe = find_unsafe();
    if (unsafe) obstacle_ = {{*unsafe}, "runs too much risk on the roadmap", false};
    return !unsafe;
  } catch (const OffRoadmap& failure) {
    unusable_levels_ |= braking_.size() < world_->agents.size() ? ~0U : 1U << level;
    const bool is_final = (~unusable_levels_ & ((1U << kLevels) - 1)) == 0;
    if (is_final || obstacle_.robots.empty()) obstacle_ = {{failure.robot}, failure.what(), is_final};
  } catch (const OutOfTime&) {
    obstacle_.is_final = true;
  }
  return false;
}

void Crowd::drive() {
  const Instance& instance = *layout_->instance;
  if (is_synchronous()) {
    plan_ = drive_synchronously(world_->problem, instance, paths_, hold_, *pool_, *deadline_);
    return;
  }
  MoveSequence sequence(instance, ticks_);
  sequence.straighten(*deadline_);
  motions_ = braking_;
  drive_in_order(*world_, sequence, list_precedences(sequence, world_->problem.traffic, *pool_, *deadline_),
                 layout_->leeway, motions_, *deadline_);
  plan_ = plan_of(*world_, motions_);
}

std::optional<int> Crowd::find_unsafe() {
  if (margins_suffice(*world_, hold_)) return std::nullopt;
  if (is_synchronous()) motions_ = motions_of(plan_, world_->dim());
  return find_unsafe_robot(*world_, motions_, *deadline_);
}

bool Crowd::is_synchronous() const { return layout_ && layout_->timing == Timing::synchronous; }

Plan Crowd::take_plan() { return std::move(plan_); }

int Crowd::improve() { return is_synchronous() ? improve_synchronous() : improve_sequential(); }

int Crowd::restart(double until) {
  Ticks ticks = ticks_;
  const int improvements = restart_with_guidance(*layout_->instance, layout_->timing, ticks,
                                                 world_->options.seed, until, *pool_, *deadline_);
  std::vector<TickPath> paths = split_by_robot(*layout_->instance, ticks);
  if (improvements == 0 || sum_of_ticks(paths) >= sum_of_ticks(paths_)) return 0;
  ticks_ = std::move(ticks);
  paths_ = std::move(paths);
  return improvements;
}

int Crowd::improve_synchronous() {
  int improvements = restart((deadline_->limit() + deadline_->elapsed()) / 2);
  improvements += refine_ticks(*layout_->instance, layout_->timing, paths_, ticks_, world_->options.seed,
                               std::numeric_limits<double>::infinity(), *pool_, *deadline_);
  if (improvements > 0) drive();
  return improvements;
}

/// It leaves time to drive the result, and for the guided search to smooth it.
int Crowd::improve_sequential() {
  const double left = deadline_->limit() - deadline_->elapsed();
  Deadline half(left / 2, [&] {
    if (deadline_->interrupted()) half.cancel();
  });
  int improvements = restart(deadline_->elapsed() + left / 6);
  improvements += refine_ticks(*layout_->instance, layout_->timing, paths_, ticks_, world_->options.seed,
                               100 * kTuning.crowd.nodes_per_tick * static_cast<double>(sum_of_ticks(paths_)),
                               *pool_, half);
  if (improvements == 0) return 0;
  std::vector<Motion> before = std::move(motions_);
  try {
    drive();
    if (total_steps(motions_) < total_steps(before) && !find_unsafe()) return improvements;
  } catch (const OffRoadmap&) {  // NOLINT(bugprone-empty-catch): the earlier motions stand
  } catch (const OutOfTime&) {   // NOLINT(bugprone-empty-catch)
  }
  motions_ = std::move(before);
  return 0;
}

}  // namespace ccmrmp
