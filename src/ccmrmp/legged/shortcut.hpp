// Randomised shortcutting (Geraerts and Overmars 2007; Hauser and Ng-Thow-Hing 2010). Every change is checked
// against the ground, and against the traffic from there to the end of the route, since it shifts all later
// moves in time.
#pragma once

#include "ccmrmp/base/deadline.hpp"
#include "ccmrmp/base/random.hpp"
#include "ccmrmp/legged/query.hpp"
#include "ccmrmp/legged/traffic.hpp"

namespace ccmrmp::legged {

/// Lowers the cost of a valid route that is clear of `traffic`, and keeps it so.
void shortcut(const Query& query, Route& route, const Traffic& traffic, Random& random,
              const Deadline& deadline);

}  // namespace ccmrmp::legged
