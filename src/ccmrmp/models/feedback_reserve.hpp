// Clipped linear robots are planned as unclipped ones with lower limits. What is taken off each limit is left
// for feedback, which then is seldom clipped for long. The certificate judges the clipped robot itself.
#pragma once

#include "ccmrmp/belief/problem.hpp"

namespace ccmrmp {

/// The unclipped robot to plan for, with the gain that the plan should use. `level` counts the proofs that
/// have failed, and widens the reserve. A robot that is not clipped, or is wheeled, comes back as it is.
Robot with_feedback_reserve(const Robot& robot, double dt, int level = 0);

/// The same for a whole team, in which robots that shared a model and limits still do. Its risk budgets are
/// smaller too, since runs can only prove a risk that is well within its budget.
Problem with_feedback_reserve(const Problem& problem, int level);

}  // namespace ccmrmp
