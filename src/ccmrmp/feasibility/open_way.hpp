// Why one robot cannot get from its start to its goal even without its teammates, and where.
#pragma once

#include "ccmrmp/base/deadline.hpp"
#include "ccmrmp/belief/problem.hpp"
#include "ccmrmp/geometry/obstacle_index.hpp"

namespace ccmrmp {

/// Throws Infeasible if the robot's start is too risky to leave, or its body fits along no way to its goal.
/// Throws NoPlan if every way has a place where its risk is over the budget: the search refuses that, though
/// a plan might step across. It is for when a search has failed, and gives up at the deadline.
void require_open_way(const Problem& problem, const ObstacleIndex& obstacles, int robot,
                      const Deadline& deadline);

}  // namespace ccmrmp
