// Cheap proofs that no plan exists. Each rounds toward "one may exist".
#pragma once

#include <stdexcept>

#include "ccmrmp/base/deadline.hpp"
#include "ccmrmp/search/world.hpp"

namespace ccmrmp {

/// It is proven that the problem has no plan; the message says why.
class Infeasible : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// Throws Infeasible if a goal is too small for its robot's uncertainty, or for the robots that share it.
void require_attainable_goals(const World& world);

/// Throws Infeasible if the robot's first step is bound to be too risky, or obstacles cut it off from its
/// goal. It takes a flood fill, so it is for when a search has found no way.
void require_open_way(const World& world, const Agent& agent, const Deadline& deadline);

}  // namespace ccmrmp
