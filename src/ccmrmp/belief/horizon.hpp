// How far a plan is judged.
#pragma once

#include "ccmrmp/belief/plan.hpp"
#include "ccmrmp/belief/problem.hpp"

namespace ccmrmp {

/// The last step at which any traffic's position or covariance is given. Every plan is judged at least so
/// far.
int traffic_horizon(const Problem& problem);

/// T: the last step of any robot or traffic.
int last_step(const Problem& problem, const Plan& plan);

}  // namespace ccmrmp
