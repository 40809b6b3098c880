#include "ccmrmp/wheeled/staging.hpp"

#include <unordered_set>

#include "ccmrmp/crowd/instance.hpp"

namespace ccmrmp::wheeled {
namespace {

/// The first point that is `good` in a breadth-first search of the guide grid, and the cells that it is away.
template <class Good>
std::optional<std::pair<Vec2, int>> nearest_good(World& world, const Agent& agent, Vec2 from,
                                                 const Good& good) {
  constexpr std::size_t kMostCells = 50'000;
  if (good(from)) return std::pair(from, 0);
  GuideGrid& grid = world.guide(*agent.vehicle, 1);
  const double width = agent.vehicle->body.half_width();
  std::vector<std::pair<int, int>> queue;
  std::unordered_set<int> seen;
  grid.for_each_near(from, Vec2{1.5, 1.5} * grid.side(), [&](int vertex) {
    if ((grid[vertex].point - from).norm() < grid[vertex].clearance + width && seen.insert(vertex).second)
      queue.emplace_back(vertex, 1);
  });
  for (std::size_t next = 0; next < std::min(queue.size(), kMostCells); ++next) {
    if (next % 256 == 0 && world.deadline.expired()) throw OutOfTime();
    const auto [vertex, depth] = queue[next];
    if (good(grid[vertex].point)) return std::pair(grid[vertex].point, depth);
    for (const GuideGrid::Edge& edge : grid.edges(vertex)) {
      if (edge.to != GuideGrid::kNone && edge.clearance > width && seen.insert(edge.to).second)
        queue.emplace_back(edge.to, depth + 1);
    }
  }
  return std::nullopt;
}

}  // namespace

// Those farthest from room choose first, so that they get the places that would be in the others' way.
Staging choose_staging(RoutePlanner& planner, const FreeSpace& space, std::vector<Vec2> places) {
  World& world = planner.world;
  const SizeClasses& sizes = space.sizes;
  RoutePlanner::Scope scope(planner);
  for (const Agent& agent : world.agents) scope.hide(agent.index);
  const auto has_room = [&](const Agent& agent, Vec2 place) {
    const Body disc({}, agent.vehicle->body.reach());
    return space.at({place.x, place.y, 0}, sizes.of(agent.index)) <= sizes.budget() / 2 &&
           planner.table.is_free({disc, {place.x, place.y, 0}, {}, agent.robot_margin()}, 0, kInfinity);
  };
  const auto find = [&](const Agent& agent, const auto& good) {
    const auto found = nearest_good(world, agent, places[agent.index], good);
    if (!found) throw OffRoadmap(agent.index, "finds no room to turn near its start or goal");
    return *found;
  };
  std::vector<std::pair<int, int>> order;
  order.reserve(world.agents.size());
  for (const Agent& agent : world.agents)
    order.emplace_back(-find(agent, [&](Vec2 place) { return has_room(agent, place); }).second, agent.index);
  std::ranges::sort(order);
  Staging staging;
  for (const auto& entry : order) {
    const Agent& agent = world.agents[entry.second];
    if (world.deadline.expired()) throw OutOfTime();
    const auto [place, depth] = find(agent, [&](Vec2 point) {
      return has_room(agent, point) && std::ranges::none_of(world.agents, [&](const Agent& other) {
               const auto squared = static_cast<float>((places[other.index] - point).squared());
               return &other != &agent && sizes.pair_risk(sizes.of(agent.index), sizes.of(other.index),
                                                          squared) > sizes.budget() / 16;
             });
    });
    places[agent.index] = place;
    if (depth > 0) staging.movers.push_back(agent.index);
  }
  staging.places = std::move(places);
  return staging;
}

double transfer(RoutePlanner& planner, std::vector<Route>& routes, std::vector<int> movers,
                std::span<const Goal> goals, double time) {
  constexpr int kMostLevel = 2;
  const std::vector<Agent>& agents = planner.world.agents;
  RoutePlanner::Scope scope(planner);
  const auto enter = [&](int robot) {
    scope.put(robot, std::make_shared<Path>(agents[robot], routes[robot], 0));
  };
  for (int robot = 0; robot < std::ssize(routes) && !movers.empty(); ++robot) enter(robot);
  double end = time;
  // A robot that is blocked tries again when the others have moved, and more finely when none can.
  for (int level = 0; !movers.empty();) {
    const auto moved = std::erase_if(movers, [&](int robot) {
      Route& route = routes[robot];
      const Pose from = route.empty() ? agents[robot].start : route.back().to();
      const std::optional<Route> more =
          planner.plan({agents[robot], from, time, goals[robot]}, planner.settings(level, false)).route;
      if (!more) return false;
      route.insert(route.end(), more->begin(), more->end());
      if (!route.empty()) end = std::max(end, route.back().arrive);
      enter(robot);
      return true;
    });
    if (moved == 0 && ++level > kMostLevel)
      throw OffRoadmap(movers[0], "finds no way between the roadmap and its start or goal");
  }
  return end;
}

}  // namespace ccmrmp::wheeled
