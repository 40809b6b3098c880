#pragma once

#include <vector>

#include "ccmrmp/belief/problem.hpp"

namespace ccmrmp {

/// For each robot, a bound on the chance that it touches something at step 0, which no plan changes. It
/// leaves out the bodies that it touches with a chance under twice `tolerance` each.
std::vector<double> start_risks(const Problem& problem, double tolerance);

}  // namespace ccmrmp
