#pragma once

#include "ccmrmp/wheeled/cost_to_go.hpp"
#include "ccmrmp/wheeled/move_validator.hpp"
#include "ccmrmp/wheeled/steering.hpp"

namespace ccmrmp::wheeled {

/// How finely a search tries moves. At level 0 a robot that can spin keeps to the guide grid.
struct Resolution {
  int level = 0;
  double phase = 0;  ///< in [0, 1): shifts the cells, so that another search keeps other poses
};

struct Successor {
  ShortCurve curve;
  std::uint64_t cell = 0;  ///< of the poses in one cell, a search keeps one for each safe interval
  int vertex = GuideGrid::kNone;
  bool is_open = false;  ///< the robot could spin all along it, in comfort
  int halvings = -1;     ///< of the longest primitive; -1 for other moves
};

/// The moves that a search tries from a pose: to the neighbours on the guide grid, motion primitives whose
/// length follows the clearance (Chen, Rickert and Knoll 2015), and for a car a way into the next door.
class Successors {
 public:
  /// Borrows the first two.
  Successors(const MoveValidator& validator, CostToGo& guide, const Resolution& resolution);

  /// The point of a pose that the guide is about: on the body's centre line, by the axle.
  [[nodiscard]] Vec2 anchor(const Pose& pose) const {
    const double offset = vehicle_->body.box().center.y;
    return offset == 0 ? position(pose) : position(pose) + unit(pose.heading).left() * offset;
  }

  /// A cell that is a body wide and an eighth of a turn.
  [[nodiscard]] std::uint64_t region(const Pose& pose) const;

  /// Valid until the next call.
  std::span<const Successor> list(const Pose& from, int vertex);
  /// Half of a primitive that was blocked, unless it is as short as they get.
  [[nodiscard]] std::optional<Successor> shortened(const Pose& from, const Successor& blocked) const;

 private:
  [[nodiscard]] double step(int halvings) const { return std::ldexp(longest_, -halvings); }
  [[nodiscard]] double angle(int halvings) const;
  [[nodiscard]] Successor primitive(const Pose& from, const ShortCurve& curve, int halvings) const;
  void add_grid_move(const Pose& from, int vertex, bool can_turn, bool is_open);
  void add_primitives(const Pose& from);
  void add_entry(const Pose& from);

  const MoveValidator* validator_;
  const Vehicle* vehicle_;
  CostToGo* guide_;
  Resolution resolution_;
  double longest_, turning_room_;
  int most_halvings_;
  std::vector<Successor> found_;
  std::vector<Connection> connections_;
};

}  // namespace ccmrmp::wheeled
