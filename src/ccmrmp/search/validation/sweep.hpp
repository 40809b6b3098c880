#pragma once

#include "ccmrmp/search/setup/world.hpp"

namespace ccmrmp {

/// Whether the robot's nominal body can move straight between two points. Just touching is allowed, as in the
/// certificate, so that it can leave a start against a wall.
inline bool can_sweep(const World& world, const Robot& robot, const Vec3& from, const Vec3& to) {
  return world.obstacles.sweep_clear(from, to, robot.radius * (1 - 0.9e-9));
}

}  // namespace ccmrmp
