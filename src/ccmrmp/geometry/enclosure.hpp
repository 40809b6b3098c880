#pragma once

#include "ccmrmp/base/deadline.hpp"
#include "ccmrmp/geometry/obstacle_index.hpp"

namespace ccmrmp {

/// Whether it is proven that a body of this radius cannot slide from `start` until its centre is in `goal`.
///
/// Space is cut into cells, and one counts as closed only if the body touches an obstacle all over it. If the
/// open cells do not join the two, nothing does. False means that they do, or that the proof grew too large.
bool is_cut_off(const ObstacleIndex& obstacles, double radius, const Vec3& start, const Sphere& goal,
                const Deadline& deadline);

}  // namespace ccmrmp
