#pragma once

#include "ccmrmp/base/deadline.hpp"
#include "ccmrmp/wheeled/move_validator.hpp"

namespace ccmrmp::wheeled {

/// Takes shortcuts (Geraerts and Overmars 2007), rounds corners, and eases the jumps in curvature, wherever
/// obstacles and reservations leave room. The route ends no later. With `any_heading` it may end facing
/// another way. Throws OutOfTime.
void smooth(Route& route, const Agent& agent, bool any_heading, const Obstacles& obstacles,
            const Reservations& table, const Deadline& deadline);

}  // namespace ccmrmp::wheeled
