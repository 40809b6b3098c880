// Lower bounds on arrival times that go round obstacles.
//
// Cut a path into pieces that are one cell long in the maximum norm. Each leads from an open cell of the
// raster to one that touches it, so a path between cells that are n such moves apart is longer than n - 1
// cells. One breadth-first search from a robot's start gives its own n, and bounds every other robot's by the
// triangle inequality, as a landmark does (Goldberg and Harrelson 2005).
#pragma once

#include <vector>

#include "ccmrmp/base/deadline.hpp"
#include "ccmrmp/belief/problem.hpp"

namespace ccmrmp {

/// For each robot, steps that it needs in any plan that the certificate accepts. The work grows with the
/// trips' summed length. At the deadline it returns weaker bounds.
std::vector<int> least_arrival_steps(const Problem& problem, const Deadline& deadline);

}  // namespace ccmrmp
