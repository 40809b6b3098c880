// A proof that holes cut a robot off from its goal, from a bound on the length of any valid leap
// and the connected components of the ground.
#pragma once

#include <optional>

#include "ccmrmp/legged/obstruction.hpp"
#include "ccmrmp/legged/problem.hpp"

namespace ccmrmp::legged {

/// Names a robot that no plan can take to its goal. Without one, a plan need not exist.
std::optional<Obstruction> unreachable_goal(const Problem& problem);

}  // namespace ccmrmp::legged
