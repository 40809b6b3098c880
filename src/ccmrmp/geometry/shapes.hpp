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

  /// By the even-odd rule. A point on an edge may go either way.
  bool contains(const Vec3& point) const;
  /// The distance to the nearest edge: negative inside.
  double signed_distance(const Vec3& point) const;
  /// Positive if the vertices run anticlockwise.
  double signed_area() const;

  template <class Visit>
  void for_each_edge(Visit&& visit) const {
    for (std::size_t i = 0; i < vertices.size(); ++i)
      visit(vertices[(i > 0 ? i : vertices.size()) - 1], vertices[i]);
  }
};

/// The z component of the cross product: positive if `b` lies anticlockwise of `a`.
inline double cross(const Vec3& a, const Vec3& b) { return a.x() * b.y() - a.y() * b.x(); }

using Shape = std::variant<Box, Sphere, Polygon>;

/// The distance from `point` to the shape's surface: negative inside.
double signed_distance(const Shape& shape, const Vec3& point, int dim);

}  // namespace ccmrmp
