#pragma once

#include <string>
#include <vector>

#include "ccmrmp/belief/plan.hpp"
#include "ccmrmp/belief/problem.hpp"

namespace ccmrmp {

/// The rules of its model that a nominal trajectory breaks: start, dynamics, limits, headings, bounds, the
/// given gain, and rest at the end. The trajectory must fit the robot (plan_fit.hpp).
///
/// Each rule is held to 1e-9 of its own quantity, plus the rounding error of the coordinates, so that neither
/// the unit of length nor the origin matters.
std::vector<std::string> motion_faults(const Problem& problem, const Robot& robot, const Trajectory& path);

}  // namespace ccmrmp
