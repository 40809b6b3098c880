// Lower bounds on a robot's risk at step 1, where neither gain nor measurements have any say yet.
#pragma once

#include "ccmrmp/base/deadline.hpp"
#include "ccmrmp/search/world.hpp"

namespace ccmrmp {

/// What a robot risks at step 1 at the least, whatever it and the others do.
struct FirstStepRisk {
  double obstacles = 0;
  double robots = 0;                ///< summed over all others
  const Robot* riskiest = nullptr;  ///< the other robot that adds most
};

/// The part for obstacles takes thousands of queries, so it is left at 0 where the sum is sure to be within
/// the budget, or time runs out.
FirstStepRisk least_first_step_risk(const World& world, const Robot& robot, const Deadline& deadline);

}  // namespace ccmrmp
