// A tree over the joint configurations of a few robots (discrete RRT; Solovey, Salzman and Halperin 2016). An
// edge takes one member to a random place nearby while the others stand. From each new node the members are
// planned to their goals one after another, in a random order.
#pragma once

#include "ccmrmp/wheeled/route_planner.hpp"

namespace ccmrmp::wheeled {

/// A path for each member, clear of each other, of the constraints and of whatever else the table shows, or
/// none after this many `extensions`. `levels` has each robot's level of resolution. Throws OutOfTime.
std::optional<Paths> search_jointly(RoutePlanner& planner, std::span<const int> group,
                                    std::span<const Constraint> constraints, std::span<const int> levels,
                                    int extensions);

}  // namespace ccmrmp::wheeled
