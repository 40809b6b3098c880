#include "ccmrmp/wheeled/plane.hpp"

namespace ccmrmp::wheeled {
namespace {

/// The least squared distance from the corners of a box to one about the origin, in the latter's frame.
double nearest_corner(Vec2 center, Vec2 axis, Vec2 half, Vec2 other_half) {
  const Vec2 along = axis * half.x, across = axis.left() * half.y;
  double least = kInfinity;
  for (const Vec2 corner :
       {center + along + across, center + along - across, center - along + across, center - along - across}) {
    const Vec2 gap{std::max(0.0, std::abs(corner.x) - other_half.x),
                   std::max(0.0, std::abs(corner.y) - other_half.y)};
    least = std::min(least, gap.squared());
  }
  return least;
}

}  // namespace

// By the separating axis theorem; boxes that are apart are nearest at a corner of one of them.
double distance(const RoundedBox& a, const RoundedBox& b, double limit) {
  const Vec2 b_in_a = (b.center - a.center).into(a.axis), a_in_b = (a.center - b.center).into(b.axis);
  const Vec2 turn = b.axis.into(a.axis);
  const double c = std::abs(turn.x), s = std::abs(turn.y), radii = a.radius + b.radius;
  const double gap = std::max(std::max(std::abs(b_in_a.x) - a.half.x - c * b.half.x - s * b.half.y,
                                       std::abs(b_in_a.y) - a.half.y - s * b.half.x - c * b.half.y),
                              std::max(std::abs(a_in_b.x) - b.half.x - c * a.half.x - s * a.half.y,
                                       std::abs(a_in_b.y) - b.half.y - s * a.half.x - c * a.half.y));
  if (gap <= 0 || gap - radii >= limit) return std::min(gap - radii, limit);
  const double squared = std::min(nearest_corner(b_in_a, turn, b.half, a.half),
                                  nearest_corner(a_in_b, {turn.x, -turn.y}, a.half, b.half));
  return std::min(std::sqrt(squared) - radii, limit);
}

}  // namespace ccmrmp::wheeled
