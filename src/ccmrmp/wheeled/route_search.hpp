// One robot's route around obstacles and reservations. A tree grows from the start, through time. Where the
// goal is hard to enter, a second one grows from there among the robots that end up parked. Nodes are joined
// to the goal, and to the other tree, by the curves of steering.hpp.
#pragma once

#include "ccmrmp/wheeled/successors.hpp"

namespace ccmrmp::wheeled {

/// The robot stands at `start` until `time`.
struct Query {
  const Agent& agent;
  Pose start;
  double time;
  const Goal& goal;
};

struct SearchSettings {
  Resolution resolution;
  double weight = kTuning.heuristic_weight;
  double patience = 1;  ///< a factor on the expansions that the level allows
};

struct SearchResult {
  std::optional<Route> route;
  Vec2 stuck_at;            ///< without a route: the narrowest place on the way, or how far the search got
  double room = 0;          ///< beside the body at that narrowest place; negative if the guide has no way
  std::vector<int> parked;  ///< the slots of those that are parked on the guide's way
  long work = 0;            ///< a measure of time that is the same in every run
  double seconds = 0;       ///< about as long as the route takes; RoutePlanner sets it
};

/// The expansions that a search may make, for a way of so many of the guide's cells.
[[nodiscard]] double expansion_budget(double cells, int level, double patience = 1);

/// `grid` must be the vehicle's. Throws OutOfTime.
SearchResult search_route(const Query& query, const SearchSettings& settings, const Obstacles& obstacles,
                          const Reservations& table, GuideGrid& grid, const Deadline& deadline);

}  // namespace ccmrmp::wheeled
