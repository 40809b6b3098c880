// Whether a plan has the shape that its problem asks for. Nothing else can be computed from one that has not.
#pragma once

#include <string>
#include <vector>

#include "ccmrmp/belief/plan.hpp"
#include "ccmrmp/belief/problem.hpp"

namespace ccmrmp {

/// What is wrong with one robot's part of a plan of `steps` steps, or the empty string.
std::string misfit(const Robot& robot, const Trajectory& path, int steps);

/// What is wrong with the sizes, gains, fixes and links, or with numbers that are not finite.
std::vector<std::string> misfits(const Problem& problem, const Plan& plan);

}  // namespace ccmrmp
