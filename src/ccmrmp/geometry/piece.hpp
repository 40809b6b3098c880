// The convex parts into which walls, obstacles and maps are cut.
#pragma once

#include <cstdint>
#include <vector>

#include "ccmrmp/geometry/workspace.hpp"

namespace ccmrmp {

/// The squared distance from a point to the box with these corners.
inline double squared_gap(const Vec3& point, const Vec3& low, const Vec3& high) {
  double sum = 0;
  for (int axis = 0; axis < 3; ++axis) {
    const double gap = std::min(std::max(point[axis], low[axis]), high[axis]) - point[axis];
    sum += gap * gap;
  }
  return sum;
}

/// A piece is told by its kind and its bounding box.
struct Piece {
  enum class Kind : std::uint8_t {
    box,
    wall,  ///< a box that is endless on all sides but one
    sphere,
    rising_edge,  ///< a polygon's edge, along one diagonal of the bounding box or the other
    falling_edge,
    interior,  ///< a whole polygon. It is not convex: ask only whether it contains a point
  };

  Vec3 low, high;
  Kind kind = Kind::box;
  int obstacle = -1;  ///< its place in Workspace::obstacles, for an `interior`

  static Piece edge(const Vec3& a, const Vec3& b) {
    const bool rising = (a.x() < b.x()) == (a.y() < b.y());
    return {a.cwiseMin(b), a.cwiseMax(b), rising ? Kind::rising_edge : Kind::falling_edge};
  }

  bool is_box() const { return kind <= Kind::wall; }
  bool is_edge() const { return kind == Kind::rising_edge || kind == Kind::falling_edge; }
  Sphere sphere() const { return {(low + high) / 2, (high.x() - low.x()) / 2}; }
  Vec3 edge_start() const { return {low.x(), kind == Kind::rising_edge ? low.y() : high.y(), 0}; }
  Vec3 edge_end() const { return {high.x(), kind == Kind::rising_edge ? high.y() : low.y(), 0}; }

  /// The vector from `point` to the nearest point of the bounding box.
  Vec3 toward_box(const Vec3& point) const { return point.cwiseMax(low).cwiseMin(high) - point; }
  /// The vector from `point` to the nearest point of the piece: zero inside it.
  Vec3 toward(const Vec3& point) const { return is_box() ? toward_box(point) : toward_other(point); }

  /// The least value of direction . (x - point) over the piece, for a unit `direction`.
  double least_along(const Vec3& direction, const Vec3& point) const {
    if (is_box())
      return direction.cwiseProduct(low - point).cwiseMin(direction.cwiseProduct(high - point)).sum();
    if (kind == Kind::sphere) return direction.dot(sphere().center - point) - sphere().radius;
    return std::min(direction.dot(edge_start() - point), direction.dot(edge_end() - point));
  }

  /// The vector from `point` to where the piece takes that least value.
  Vec3 foremost_point(const Vec3& direction, const Vec3& point) const;

  /// The share of the way from `a` to `b` at which a point is nearest to the piece.
  double closest_approach(const Vec3& a, const Vec3& b) const;
  /// The distance between the piece and the segment from `a` to `b`.
  double distance_to_segment(const Vec3& a, const Vec3& b) const;

 private:
  Vec3 toward_other(const Vec3& point) const;
};

/// Everything that a body may not touch. Blocked map cells are merged into large boxes, which in 3D are
/// endless columns. A polygon gives its edges and its interior.
std::vector<Piece> cut_into_pieces(const Workspace& workspace);

}  // namespace ccmrmp
