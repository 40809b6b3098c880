#pragma once

#include <Eigen/Core>
#include <algorithm>

namespace ccmrmp {

/// Positions have three coordinates in 2D too, with z = 0, so that one build of the code serves both.
using Vec3 = Eigen::Vector3d;
using Mat3 = Eigen::Matrix3d;

/// The share of the way from `a` to `b` at which a point is nearest to the origin.
inline double closest_approach(const Vec3& a, const Vec3& b) {
  const Vec3 along = b - a;
  const double length = along.squaredNorm();
  return length > 0 ? std::clamp(-a.dot(along) / length, 0.0, 1.0) : 0.0;
}

/// The point of the segment from `a` to `b` that is nearest to the origin.
inline Vec3 nearest_on_segment(const Vec3& a, const Vec3& b) { return a + closest_approach(a, b) * (b - a); }

/// Of two bodies that move in straight lines over one step, given their offsets before and after it.
inline double closest_approach_squared(const Vec3& a, const Vec3& b) {
  return nearest_on_segment(a, b).squaredNorm();
}

}  // namespace ccmrmp
