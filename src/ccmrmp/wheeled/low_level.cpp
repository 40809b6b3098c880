#include "ccmrmp/wheeled/low_level.hpp"

#include <set>

#include "ccmrmp/base/invalid_input.hpp"
#include "ccmrmp/feasibility/no_plan.hpp"
#include "ccmrmp/wheeled/joint_search.hpp"
#include "ccmrmp/wheeled/proofs.hpp"

namespace ccmrmp::wheeled {

namespace {

std::size_t choose_batch_size(World& world) {
  constexpr double kLeastBatch = 4;
  constexpr double kCellsPerCellOfWay = 30;  // that the guide's search looks at
  std::set<const GuideGrid*> grids;
  double swept = 0, used = 0, cells = 0;
  for (const Agent& agent : world.agents) {
    const GuideGrid& grid = world.guide(*agent.vehicle, 0);
    const double way = (agent.ends[1].place - agent.ends[0].place).norm();
    swept += 4 * agent.vehicle->size * way / static_cast<double>(world.agents.size());
    used += kCellsPerCellOfWay * way / grid.side();
    cells += grids.insert(&grid).second ? grid.cells() : 0;
    if (grids.size() > 16) return 1;
  }
  const Vec2 floor = world.obstacles.high() - world.obstacles.low();
  const double batch =
      std::min<double>(kTuning.batch_meetings * floor.x * floor.y / swept, kTuning.largest_batch);
  return used > cells && batch >= kLeastBatch ? static_cast<std::size_t>(batch) : 1;
}

}  // namespace

LowLevel::LowLevel(RoutePlanner& planner)
    : planner_(&planner),
      levels_(planner.world.agents.size()),
      failures_(levels_.size()),
      batch_size_(choose_batch_size(planner.world)) {}

/// With a head start it sets out that long before the schedule begins. In the motion, the others then wait.
LowLevel::Outcome LowLevel::plan(int robot, const SearchSettings& settings, double head_start) {
  const Agent& agent = planner_->world.agents[robot];
  SearchResult result = planner_->plan({agent, agent.start, -head_start, agent.goal}, settings);
  if (!result.route) return {nullptr, std::move(result.parked)};
  failures_[robot] = -1;
  return {std::make_shared<Path>(agent, std::move(*result.route), result.seconds), {}};
}

void LowLevel::hide_others(RoutePlanner::Scope& scope, std::span<const int> group) const {
  for (int robot = 0; robot < std::ssize(levels_); ++robot) {
    if (std::ranges::count(group, robot) == 0) scope.hide(robot);
  }
}

/// Makes one more search without the others, at a finer level than the last, unless a way is known.
bool LowLevel::has_way_alone(int robot) {
  constexpr int kFailuresToGiveUp = 3;
  if (failures_[robot] < 0) return true;
  const World& world = planner_->world;
  const Agent& agent = world.agents[robot];
  const int failures = failures_[robot]++;
  levels_[robot] = failures <= kTuning.most_level ? failures : 1 + failures % kTuning.most_level;
  RoutePlanner::Scope scope(*planner_);
  hide_others(scope, {});
  const SearchResult result =
      planner_->plan({agent, agent.start, 0, agent.goal}, planner_->settings(levels_[robot], failures > 0));
  if (result.route) {
    failures_[robot] = -1;
    blockage_.reset();
    return true;
  }
  if (failures > 0) blockage_ = {robot, result.stuck_at};
  const bool is_shut = result.room < agent.least_margin();
  if (failures == (is_shut ? 0 : 2)) require_way(world, robot);
  if (is_shut && failures >= kFailuresToGiveUp && agent.vehicle->body.is_box()) {
    const Vec3 place(result.stuck_at.x, result.stuck_at.y, 0);
    throw NoPlan(message("robot ", world.problem.robots[robot].name, " cannot get to its goal past ",
                         shown(Vec3((place / agent.tube).array().round() * agent.tube)), ": it is ",
                         std::setprecision(3), 2 * agent.vehicle->body.half_width(),
                         " wide, and its noise needs at least ", agent.least_margin(), " more on each side"),
                 {robot}, place);
  }
  return false;
}

PathPtr LowLevel::search_one(int robot, int run) {
  const Agent& agent = planner_->world.agents[robot];
  const int robots = static_cast<int>(levels_.size());
  const double escape = std::ldexp(agent.vehicle->escape_seconds(), std::min(run, 10));
  const int level = levels_[robot] + run / 2;
  Outcome outcome;
  for (const auto& [finer, head_start] : {std::pair(0, 0.0), {0, escape}, {0, 5 * escape}, {1, escape}}) {
    SearchSettings settings = planner_->settings(level + finer, true);
    settings.patience = 0.3 * (1 + run % 2) / (1 + finer);
    outcome = plan(robot, settings, head_start);
    if (outcome.path) return outcome.path;
    if (!outcome.parked.empty()) break;
  }
  // Others will have to give way: those parked on its way, else those who drive over its start, else anyone.
  RoutePlanner::Scope scope(*planner_);
  const auto overlook = [&](const std::vector<int>& slots) {
    bool any = false;
    for (const int slot : slots) {
      if (slot >= robots || planner_->table.is_hidden(slot)) continue;
      scope.hide(slot);
      any = true;
    }
    if (any) outcome = plan(robot, planner_->settings(level, true));
    return any;
  };
  for (int round = 0; round < 3 && !outcome.path && overlook(std::vector(outcome.parked));) ++round;
  if (outcome.path) return outcome.path;
  std::vector<int> passing;
  planner_->table.for_each_overlap(agent.footprint(agent.start), -kInfinity, kInfinity,
                                   [&](int slot, const Claim& /*claim*/) {
                                     if (slot != robot) passing.push_back(slot);
                                   });
  if (overlook(passing) && outcome.path) return outcome.path;
  hide_others(scope, {});
  return plan(robot, planner_->settings(level, true)).path;
}

std::optional<Paths> LowLevel::fit(std::span<const int> group, int effort) {
  if (group.size() > 1)
    return search_jointly(*planner_, group, {}, levels_, effort * static_cast<int>(kTuning.joint_extensions));
  SearchSettings settings = planner_->settings(levels_[group[0]], effort > 0);
  settings.weight = 1 + (settings.weight - 1) / (1 + 2 * effort);
  settings.patience = 1 + effort;
  const PathPtr path = plan(group[0], settings).path;
  return path ? std::optional(Paths{path}) : std::nullopt;
}

bool LowLevel::suits_batch(int robot) {
  World& world = planner_->world;
  if (batch_size_ == 1 || levels_[robot] > 0) return false;
  world.guide(*world.agents[robot].vehicle, 0).complete(world.deadline);
  return true;
}

Paths LowLevel::propose(std::span<const int> robots, ThreadPool& pool) {
  RoutePlanner::Scope scope(*planner_);
  std::vector<SearchSettings> settings;
  for (const int robot : robots) {
    scope.hide(robot);
    settings.push_back(planner_->settings(0, false));
  }
  Paths paths(robots.size());
  pool.run(static_cast<int>(robots.size()), planner_->world.deadline,
           [&](int i, int /*worker*/) { paths[i] = plan(robots[i], settings[i]).path; });
  return paths;
}

PathPtr LowLevel::reconcile(const PathPtr& path) {
  const Agent& agent = planner_->world.agents[path->robot];
  const Reservations& table = planner_->table;
  RoutePlanner::Scope scope(*planner_);
  scope.hide(agent.index);
  const auto is_free = [&](const Claim& claim) {
    return table.is_free(claim.footprint, claim.begin + time_tolerance(claim.begin),
                         claim.end - time_tolerance(claim.end));
  };
  if (std::ranges::all_of(path->claims, is_free)) return path;
  Route route = path->route;
  const MoveValidator validator(agent, planner_->world.obstacles, table, 0);
  if (route.empty() ||
      !validator.schedule(route, 0, route.back().arrive + agent.vehicle->escape_seconds(), kInfinity))
    return plan(agent.index, planner_->settings(0, false)).path;
  const double cost = std::max(path->cost, route.back().arrive);
  return std::make_shared<Path>(agent, std::move(route), cost);
}

std::optional<Paths> LowLevel::search(std::span<const int> group, std::span<const Constraint> constraints,
                                      int run) {
  if (!std::ranges::all_of(group, [&](int robot) { return has_way_alone(robot); })) return std::nullopt;
  RoutePlanner::Scope scope(*planner_);
  if (group.size() == 1) {
    scope.constrain(group[0], constraints);
    const PathPtr path = search_one(group[0], run);
    return path ? std::optional(Paths{path}) : std::nullopt;
  }
  const int extensions = static_cast<int>(kTuning.joint_extensions * static_cast<double>(group.size())) *
                         (1 + std::min(run, 50));
  std::vector<int> levels = levels_;
  for (int& level : levels) level += run % 3 == 2 ? 1 : 0;
  if (group.size() < levels_.size()) {
    if (std::optional<Paths> paths = search_jointly(*planner_, group, constraints, levels, extensions / 4))
      return paths;
    hide_others(scope, group);
  }
  return search_jointly(*planner_, group, constraints, levels, extensions);
}

}  // namespace ccmrmp::wheeled
