#pragma once

#include <cstdint>

#include "ccmrmp/base/deadline.hpp"
#include "ccmrmp/legged/terrain.hpp"

namespace ccmrmp::legged {

using Vertices = Eigen::Matrix<double, Eigen::Dynamic, 3, Eigen::RowMajor>;
using Triangles = Eigen::Matrix<std::int64_t, Eigen::Dynamic, 3, Eigen::RowMajor>;

/// The mesh seen from above: each sample takes the highest triangle over it, and is a hole under none.
/// Throws InvalidInput if that takes more than `most_samples`.
Terrain rasterise(const Vertices& vertices, const Triangles& triangles, double resolution,
                  double most_samples, const Deadline& deadline);

}  // namespace ccmrmp::legged
