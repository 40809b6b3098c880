#pragma once

#include <Eigen/Core>
#include <algorithm>

namespace ccmrmp {

/// Positions have three coordinates in 2D too, with z = 0, so that one build of the code serves both.
using Vec3 = Eigen::Vector3d;
using Mat3 = Eigen::Matrix3d;

/// The squared distance from the origin to the segment from `a` to `b`. For two bodies that move in
/// straight lines over one step, pass their offsets before and after it.
inline double closest_approach_squared(const Vec3& a, const Vec3& b) {
  const Vec3 move = b - a;
  const double length = move.squaredNorm();
  const double when = length > 0 ? std::clamp(-a.dot(move) / length, 0.0, 1.0) : 0.0;
  return (a + when * move).squaredNorm();
}

}  // namespace ccmrmp
