// Proofs that goals cannot be held. Each rounds toward "a plan may exist", and gives up at the deadline.
#pragma once

#include "ccmrmp/base/deadline.hpp"
#include "ccmrmp/belief/problem.hpp"

namespace ccmrmp {

/// Throws Infeasible if a goal is too small for its robot's uncertainty, or for the robots that share it.
void require_attainable_goals(const Problem& problem, const Deadline& deadline);

/// How far from its goal's centre a robot can end at step `from` or later, with its model's gain.
double farthest_end(const Problem& problem, const Robot& robot, int from, const Deadline& deadline);

}  // namespace ccmrmp
