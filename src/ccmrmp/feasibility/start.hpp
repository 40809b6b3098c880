// The proof that a robot cannot leave its start within the risk budget.
#pragma once

#include "ccmrmp/base/deadline.hpp"
#include "ccmrmp/belief/problem.hpp"
#include "ccmrmp/geometry/obstacle_index.hpp"
#include "ccmrmp/risk/budget.hpp"

namespace ccmrmp {

/// Throws Infeasible if at one of the first steps the risk is over the budget wherever the robot can be by
/// then. At step 1 neither gain nor measurements have any say. It gives up at the deadline.
void require_safe_start(const Problem& problem, const ObstacleIndex& obstacles, int robot,
                        const Deadline& deadline);

/// Throws NoPlan if the risk at step 0 leaves a search nothing of what p_mission allows.
void require_mission_budget(const Problem& problem, const Budget& budget);

}  // namespace ccmrmp
