// A roadmap knows robots as discs. One whose start or goal has no room for its disc drives between there and
// a staging place that has.
#pragma once

#include "ccmrmp/roadmap/free_space.hpp"
#include "ccmrmp/wheeled/route_planner.hpp"

namespace ccmrmp::wheeled {

struct Staging {
  std::vector<Vec2> places;  ///< by robot
  std::vector<int> movers;   ///< those whose place is not where they are, the farthest from room first
};

/// For robots at `places`, the nearest ones at which all their discs are clear of obstacles, of each other
/// and of all traffic to come. Throws OffRoadmap, or OutOfTime.
Staging choose_staging(RoutePlanner& planner, const FreeSpace& space, std::vector<Vec2> places);

/// Continues the `movers`' routes to their `goals`, which are by robot, from `time` on, while the others
/// stand. It plans by priority, in the given order at first. Returns when the last arrives. Throws
/// OffRoadmap, or OutOfTime.
double transfer(RoutePlanner& planner, std::vector<Route>& routes, std::vector<int> movers,
                std::span<const Goal> goals, double time);

}  // namespace ccmrmp::wheeled
