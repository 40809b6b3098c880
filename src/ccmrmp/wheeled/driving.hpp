// From routes to motion. Each robot drives as fast as it can, and enters no floor until those that the
// schedule has there before it have left (the temporal plan graph of Hönig et al. 2016). Every such wait is
// for an earlier part of the schedule, so there is no deadlock, however far from the truth its times are.
#pragma once

#include "ccmrmp/belief/plan.hpp"
#include "ccmrmp/wheeled/reservations.hpp"
#include "ccmrmp/wheeled/world.hpp"

namespace ccmrmp::wheeled {

/// Gives a route's moves the times that the robot takes if nobody is in its way, from 0.
void time_unhindered(const World& world, const Agent& agent, Route& route);

struct TeamMotion {
  Plan plan;
  std::vector<Route> routes;  ///< with the times that they took
};

/// The table holds a path for each robot, none in conflict, and then the traffic's. Throws NoPlan for a robot
/// whose steering fails, or OutOfTime.
TeamMotion drive_team(const World& world, const Reservations& table);

}  // namespace ccmrmp::wheeled
