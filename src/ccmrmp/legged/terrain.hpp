#pragma once

#include <Eigen/Core>

namespace ccmrmp::legged {

using Vec2 = Eigen::Vector2d;
/// Samples on a square lattice: rows follow y and columns follow x.
using Layer = Eigen::Array<double, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor>;

/// A height map as the user gave it.
struct Terrain {
  Layer heights;  ///< m; NaN is a hole
  double resolution = 0.05;
  Vec2 origin = Vec2::Zero();  ///< where the first sample lies

  /// Where the last sample lies.
  [[nodiscard]] Vec2 far_corner() const {
    return origin + resolution * Vec2(heights.cols() - 1, heights.rows() - 1);
  }
};

}  // namespace ccmrmp::legged
