// Vectors and oriented boxes in the plane.
#pragma once

#include <algorithm>
#include <cmath>
#include <limits>

#include "ccmrmp/belief/wheeled.hpp"

namespace ccmrmp::wheeled {

inline constexpr double kInfinity = std::numeric_limits<double>::infinity(), kPi = std::numbers::pi;

struct Vec2 {
  double x = 0, y = 0;

  Vec2 operator+(Vec2 other) const { return {x + other.x, y + other.y}; }
  Vec2 operator-(Vec2 other) const { return {x - other.x, y - other.y}; }
  Vec2 operator*(double factor) const { return {x * factor, y * factor}; }
  [[nodiscard]] double dot(Vec2 other) const { return x * other.x + y * other.y; }
  [[nodiscard]] double cross(Vec2 other) const { return x * other.y - y * other.x; }
  [[nodiscard]] double squared() const { return dot(*this); }
  [[nodiscard]] double norm() const { return std::sqrt(squared()); }
  [[nodiscard]] double angle() const { return std::atan2(y, x); }
  [[nodiscard]] Vec2 left() const { return {-y, x}; }
  /// Out of a frame whose x axis is the unit vector `axis`, and into it.
  [[nodiscard]] Vec2 out_of(Vec2 axis) const { return axis * x + axis.left() * y; }
  [[nodiscard]] Vec2 into(Vec2 axis) const { return {axis.dot(*this), axis.cross(*this)}; }
};

inline Vec2 unit(double angle) { return {std::cos(angle), std::sin(angle)}; }
inline Vec2 position(const Pose& pose) { return {pose.x, pose.y}; }

/// The shortest turn between two headings.
inline double turn_between(double from, double to) {
  return to - from - 2 * kPi * std::floor((to - from) / (2 * kPi) + 0.5);
}

/// The points within `radius` of an oriented box. It stands for discs, segments and capsules too.
struct RoundedBox {
  Vec2 center, axis = {1, 0}, half = {};
  double radius = 0;

  static RoundedBox segment(Vec2 from, Vec2 to, double radius = 0) {
    const double length = (to - from).norm();
    return {(from + to) * 0.5, length > 0 ? (to - from) * (1 / length) : Vec2{1, 0}, {length / 2, 0}, radius};
  }

  /// Half the sides of the axis-aligned box about it.
  [[nodiscard]] Vec2 extent() const {
    const double c = std::abs(axis.x), s = std::abs(axis.y);
    return {c * half.x + s * half.y + radius, s * half.x + c * half.y + radius};
  }
  /// From the nearest point of the box, without its radius, to `point`.
  [[nodiscard]] Vec2 offset_of(Vec2 point) const {
    const Vec2 local = (point - center).into(axis);
    return (local - Vec2{std::clamp(local.x, -half.x, half.x), std::clamp(local.y, -half.y, half.y)})
        .out_of(axis);
  }
};

/// The distance between two boxes, or `limit` if that is less. It is negative if they overlap.
double distance(const RoundedBox& a, const RoundedBox& b, double limit);

}  // namespace ccmrmp::wheeled
