#pragma once

#include "ccmrmp/wheeled/move_validator.hpp"

namespace ccmrmp::wheeled {

/// Replaces stretches of a route by other curves, such that it stays clear of obstacles and reservations.
/// Places on the route are given as offsets: the length driven, with a radian of spin counted as one size.
class RouteEditor {
 public:
  /// Consecutive moves that make one segment.
  struct Leg {
    Pose from;
    Segment segment;
    double begin, end;
  };

  /// Borrows its arguments.
  RouteEditor(const MoveValidator& validator, Route& route);

  /// They change with each replacement.
  [[nodiscard]] const std::vector<Leg>& legs() const { return legs_; }
  [[nodiscard]] double length() const { return offsets_.back(); }
  [[nodiscard]] double span_of(CurveView curve) const;

  /// Puts `curve` between two offsets, if it is free within the time that the route has there. Its clearance
  /// must be `wanted`, or `share` of what the route has nearby. It must end at the same pose, but for the
  /// last heading of all.
  bool replace(double begin, double end, CurveView curve, double wanted, double share);

 private:
  void index();
  [[nodiscard]] Move part_of(std::size_t move, double begin, double end) const;
  [[nodiscard]] bool has_room(std::span<const Move> moves, std::span<const Move> old, double wanted,
                              double share) const;
  bool fit_times(Route& moves, std::span<const Move> old, double stay) const;

  const MoveValidator* validator_;
  Route* route_;
  std::vector<double> offsets_;  ///< at which each move begins, and the last one ends
  std::vector<Leg> legs_;
};

}  // namespace ccmrmp::wheeled
