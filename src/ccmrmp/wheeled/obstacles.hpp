#pragma once

#include <memory>
#include <optional>

#include "ccmrmp/wheeled/body.hpp"

namespace ccmrmp {
class ObstacleIndex;
struct Workspace;
}  // namespace ccmrmp

namespace ccmrmp::wheeled {

/// Distances from bodies that turn to the obstacles and walls of a 2D workspace. Each is capped at a `limit`.
class Obstacles {
 public:
  struct Nearest {
    double distance;  ///< 0 inside an obstacle
    Vec2 away;        ///< a unit vector, unless the distance is 0 or the limit
  };

  explicit Obstacles(const Workspace& workspace);
  ~Obstacles();

  [[nodiscard]] const ObstacleIndex& index() const { return *index_; }
  [[nodiscard]] Vec2 low() const { return low_; }
  [[nodiscard]] Vec2 high() const { return high_; }
  [[nodiscard]] bool has_walls() const { return has_walls_; }
  /// How far a point is inside the bounds.
  [[nodiscard]] double inset(Vec2 point) const {
    return std::min(std::min(point.x - low_.x, high_.x - point.x),
                    std::min(point.y - low_.y, high_.y - point.y));
  }

  [[nodiscard]] Nearest nearest(Vec2 point, double limit) const;
  /// The nearest points of the two sides of a door or lane that `point` is in or in front of, if both are
  /// within `limit` and the width is in this range.
  [[nodiscard]] std::optional<std::array<Vec2, 2>> passage(Vec2 point, double limit, double least_width,
                                                           double most_width) const;
  /// Of a polygon, only the edges count: a motion that begins outside it cannot get in without crossing one.
  [[nodiscard]] double clearance(const RoundedBox& box, double limit) const;
  /// Of a body that stands; at most 0 in contact, and inside a polygon.
  [[nodiscard]] double clearance(const Body& body, const Pose& pose, double limit) const;

  /// What is asked of a clearance along a segment. One that is under `least` need only be known to be so.
  struct Accuracy {
    double least, limit, precision;
  };
  [[nodiscard]] double clearance(const Body& body, const Pose& from, const Segment& segment,
                                 Accuracy accuracy) const;

 private:
  template <class Visit>
  void for_each_near(Vec2 center, Vec2 extent, double margin, const Visit& visit) const;
  [[nodiscard]] double outline_clearance(const Body& body, const Pose& pose, double limit) const;

  std::unique_ptr<const ObstacleIndex> index_;
  std::vector<RoundedBox> boxes_;  ///< by piece of the index
  Vec2 low_, high_;
  bool has_walls_;
};

}  // namespace ccmrmp::wheeled
