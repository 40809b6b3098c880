#pragma once

#include <vector>

#include "ccmrmp/search/escort/roles.hpp"

namespace ccmrmp {

/// The places that an escort has to visit for its followers. They are estimated from distances, and not
/// validated.
struct Waypoints {
  struct Waypoint {
    Vec3 place;
    double slack;
    int not_before = 0;
    int dwell = 0;  ///< steps that it waits there
  };

  /// `horizon` is the others' last step. A `thorough` escort goes nearer to its followers' starts and goals.
  Waypoints(const World& world, const EscortGroup& escorted, int horizon, bool thorough);

  std::vector<Waypoint>
      stops;      ///< to fetch followers, then to bring them near goals that are far from its own
  Waypoint home;  ///< the part of its own goal that is nearest to theirs
  bool alone_at_last = false;  ///< no follower goes with it from the last waypoint to its goal
  int followers_lag = 0;       ///< the steps that followers may still be under way after it has arrived
};

}  // namespace ccmrmp
