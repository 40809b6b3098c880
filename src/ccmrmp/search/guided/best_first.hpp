#pragma once

#include <deque>
#include <vector>

#include "ccmrmp/search/guided/robot_search.hpp"

namespace ccmrmp {

struct Outcome {
  std::vector<Motion> motions;  ///< one for each robot; none if the search failed
  std::vector<Vec3> blocked;    ///< places on the route that parked robots turned out to close
};

/// Searches space and time for motions that answer all the members' queries together.
///
/// It is a weighted A* over the moves of each robot's own model, led by its route. A move is validated only
/// when it is popped (lazy weighted A*; Cohen, Phillips and Likhachev 2014). A group's robots take turns, the
/// one furthest behind in time first (operator decomposition; Standley 2010). Its work grows fourfold with
/// each `effort`. If it `may_reroute`, it stops as soon as it finds the route blocked.
Outcome best_first(const Request& request, std::deque<RobotSearch>& members, int effort, bool may_reroute,
                   const Deadline& deadline);

}  // namespace ccmrmp
