#pragma once

#include "ccmrmp/wheeled/curve.hpp"

namespace ccmrmp::wheeled {

/// A robot's shape in its own frame: a box that covers it, and its outline if it is neither box nor disc.
class Body {
 public:
  /// A disc of this `radius` if there are no `corners`.
  Body(std::span<const BodyPoint> corners, double radius);

  [[nodiscard]] const RoundedBox& box() const { return box_; }
  [[nodiscard]] bool is_box() const { return edges_.empty(); }
  [[nodiscard]] double half_width() const { return box_.half.y + box_.radius; }
  /// The radius of the disc that it covers in a spin.
  [[nodiscard]] double reach() const { return arm_ + box_.radius; }
  /// The farthest that a turn by one radian moves its outline.
  [[nodiscard]] double arm() const { return arm_; }
  /// The radius of the largest disc about its origin that lies in it; negative if the origin does not.
  [[nodiscard]] double inner_radius() const;
  /// Some point of it.
  [[nodiscard]] Vec2 own_point() const { return is_box() ? box_.center : corners_[0]; }
  /// The farthest that its outline gets from where it is halfway along the segment.
  [[nodiscard]] double sweep(const Segment& segment) const {
    return (std::abs(segment.length) + arm_ * std::abs(segment.turn)) / 2;
  }

  /// A box that covers it all along the segment, which turns by well under a right angle. For a box or disc
  /// on a line it is exact.
  [[nodiscard]] RoundedBox swept_box(const Pose& from, const Segment& segment) const;

  /// Exact distances, or `limit` if that is less; at most 0 in contact.
  [[nodiscard]] double distance_to(const Pose& pose, const RoundedBox& other, double limit) const;
  [[nodiscard]] double distance_to(const Pose& pose, const Body& other, const Pose& other_pose,
                                   double limit) const;

  /// The same for a polygon all along a segment, or less by up to twice its `sagitta`.
  [[nodiscard]] double distance_along(const Pose& from, const Segment& segment, const RoundedBox& other,
                                      double limit) const;
  /// The most by which a point of the body strays from the chord of its way along the segment.
  [[nodiscard]] double sagitta(const Segment& segment) const {
    return sweep(segment) * std::abs(segment.turn) / 4;
  }

 private:
  [[nodiscard]] bool contains(Vec2 point) const;
  [[nodiscard]] double local_distance(const RoundedBox& other, double limit) const;

  RoundedBox box_;
  std::vector<Vec2> corners_;
  std::vector<RoundedBox> edges_;
  double arm_ = 0;
};

}  // namespace ccmrmp::wheeled
