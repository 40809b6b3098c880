// Kinodynamic RRT-Connect (Kuffner and LaValle 2000) over walks and leaps (Norby and Johnson 2020).
//
// The tree from the start knows the time, and keeps clear of the traffic. The tree from the goal grows in
// reversed time, so it cannot; where the two meet, the whole route is scheduled with waits in stance.
#pragma once

#include "ccmrmp/base/deadline.hpp"
#include "ccmrmp/base/random.hpp"
#include "ccmrmp/legged/query.hpp"
#include "ccmrmp/legged/traffic.hpp"

namespace ccmrmp::legged {

/// A valid route that is clear of `traffic`, if `samples` are enough. The goal tree begins as `known`,
/// which is empty or a valid route for this query.
std::optional<Route> rrt_connect(const Query& query, const Traffic& traffic, int samples, const Route& known,
                                 Random& random, const Deadline& deadline);

}  // namespace ccmrmp::legged
