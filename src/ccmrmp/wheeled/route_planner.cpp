#include "ccmrmp/wheeled/route_planner.hpp"

#include <ranges>

#include "ccmrmp/wheeled/driving.hpp"
#include "ccmrmp/wheeled/smoothing.hpp"

namespace ccmrmp::wheeled {
namespace {

double median_size(const World& world) {
  std::vector<double> sizes;
  sizes.reserve(world.agents.size());
  for (const Agent& agent : world.agents) sizes.push_back(agent.vehicle->size);
  std::ranges::sort(sizes);
  return sizes[sizes.size() / 2];
}

}  // namespace

RoutePlanner::Scope::~Scope() {  // NOLINT(bugprone-exception-escape)
  for (const int slot : hidden_) planner_->table.hide(slot, false);
  for (auto& [slot, path] : std::views::reverse(replaced_)) planner_->table.put(slot, std::move(path));
}

void RoutePlanner::Scope::hide(int slot) {
  if (planner_->table.is_hidden(slot)) return;
  hidden_.push_back(slot);
  planner_->table.hide(slot, true);
}

void RoutePlanner::Scope::put(int slot, PathPtr path) {
  if (std::ranges::count(replaced_, slot, &std::pair<int, PathPtr>::first) == 0)
    replaced_.emplace_back(slot, slot < planner_->table.slots() ? planner_->table.path(slot) : nullptr);
  planner_->table.put(slot, std::move(path));
}

void RoutePlanner::Scope::constrain(int robot, std::span<const Constraint> constraints) {
  const Problem& problem = planner_->world.problem;
  auto slot = static_cast<int>(problem.robots.size() + problem.traffic.size());
  for (const Constraint& constraint : constraints) {
    if (constraint.robot == robot) put(slot++, constraint.claims);
  }
}

RoutePlanner::RoutePlanner(World& world, std::uint64_t seed)
    : world(world),
      table(world.obstacles.low(), world.obstacles.high(), kTuning.bin_side * median_size(world)),
      random(seed) {
  table.put(static_cast<int>(world.agents.size()) - 1, nullptr);
  set_traffic_lead(kTuning.traffic_lead);
}

void RoutePlanner::set_traffic_lead(double lead) {
  auto slot = static_cast<int>(world.agents.size());
  for (PathPtr& path : world.traffic(lead)) table.put(slot++, std::move(path));
}

SearchSettings RoutePlanner::settings(int level, bool varied) {
  const double phase = random.uniform(), spread = varied ? random.uniform(0.3, 1.7) : 1;
  return {{std::min(level, kTuning.most_level), phase}, 1 + (kTuning.heuristic_weight - 1) * spread};
}

SearchResult RoutePlanner::plan(const Query& query, const SearchSettings& settings) {
  const Agent& agent = query.agent;
  if (world.deadline.expired()) throw OutOfTime();
  Scope scope(*this);
  scope.hide(agent.index);
  SearchResult result = search_route(query, settings, world.obstacles, table,
                                     world.guide(*agent.vehicle, settings.resolution.level), world.deadline);
  work += result.work;
  if (!result.route || result.route->empty()) return result;
  Route& route = *result.route;
  smooth(route, agent, query.goal.any_heading, world.obstacles, table, world.deadline);
  if (route.empty()) return result;
  // The search's times are estimates. True ones replace them, unless the robot then misses its turn
  // somewhere: it is better that the next one waits a little for it. Traffic does not wait.
  Route timed = route;
  time_unhindered(world, agent, timed);
  const double expected = std::max(route.back().arrive, query.time + timed.back().arrive);
  const double latest =
      world.problem.traffic.empty() ? expected + agent.vehicle->escape_seconds() : kInfinity;
  const bool is_timed =
      MoveValidator(agent, world.obstacles, table, 0).schedule(timed, query.time, latest, kInfinity);
  if (is_timed) route = std::move(timed);
  result.seconds = (is_timed ? route.back().arrive : expected) - query.time;
  return result;
}

}  // namespace ccmrmp::wheeled
