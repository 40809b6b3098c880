// Whether a plan has the shape that its problem asks for. Nothing else can be computed from one that has not.
#pragma once

#include <string>
#include <vector>

#include "ccmrmp/belief/plan.hpp"
#include "ccmrmp/belief/problem.hpp"

namespace ccmrmp {

/// The last step at which any traffic's position or covariance is given. Every plan is judged at least so
/// far.
int traffic_horizon(const Problem& problem);

/// T: the last step of any robot or traffic.
int last_step(const Problem& problem, const Plan& plan);

/// What is wrong with one robot's part of a plan of `steps` steps, or the empty string.
std::string misfit(const Robot& robot, const Trajectory& path, int steps);

/// What is wrong with the sizes, gains, fixes and links, or with numbers that are not finite.
std::vector<std::string> misfits(const Problem& problem, const Plan& plan);

}  // namespace ccmrmp
