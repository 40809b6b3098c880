// Replays primitives against every rule of the body model, on freshly filtered terrain. It takes no result
// from the search, but shares the model's code with it: ground, primitive and pose. An error there would pass
// both, so the tests also judge plans with a second implementation, tests/legged_reference.py.
#pragma once

#include <limits>
#include <string>
#include <vector>

#include "ccmrmp/base/deadline.hpp"
#include "ccmrmp/legged/problem.hpp"
#include "ccmrmp/legged/trajectory.hpp"

namespace ccmrmp::legged {

struct Certificate {
  std::vector<std::string> faults;  ///< the plan holds if there is none
  double min_separation = std::numeric_limits<double>::infinity();
  double min_clearance = std::numeric_limits<double>::infinity();
  double max_speed = 0;
  std::vector<Trajectory> trajectories;  ///< for each robot; empty if its primitives cannot be replayed
};

/// `primitives` has a list for each robot, which may hold any numbers. Runs on past the time limit.
Certificate certify(const Problem& problem, const std::vector<std::vector<Primitive>>& primitives,
                    const Deadline& deadline);

}  // namespace ccmrmp::legged
