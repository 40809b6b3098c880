#pragma once

#include <variant>
#include <vector>

#include "ccmrmp/geometry/vec.hpp"

namespace ccmrmp {

/// Axis-aligned. In 2D, `half.z()` is 0.
struct Box {
  Vec3 center, half;
};

struct Sphere {
  Vec3 center;
  double radius;
};

/// A simple polygon in the plane; it may be concave.
struct Polygon {
  std::vector<Vec3> vertices;
};

using Shape = std::variant<Box, Sphere, Polygon>;

/// The distance from `point` to the shape's surface: negative inside.
double signed_distance(const Shape& shape, const Vec3& point, int dim);

}  // namespace ccmrmp
