// Primitives sampled on the plan's uniform grid.
#pragma once

#include <optional>
#include <span>
#include <vector>

#include "ccmrmp/legged/primitive.hpp"

namespace ccmrmp::legged {

struct Trajectory {
  std::vector<Pose> poses;
  std::vector<Vec3> forces;
  std::vector<double> yaw, pitch;  ///< those of `poses`, unwrapped and smoothed
};

/// `primitives` is not empty, and lasts no more than `kMaxSteps`. A robot that stands keeps its heading,
/// unless it has a `yaw` to start with: then it turns toward the way that it will set off.
Trajectory sample(const BodyModel& model, std::span<const Primitive> primitives, std::optional<double> yaw);

}  // namespace ccmrmp::legged
