#pragma once

#include "ccmrmp/wheeled/obstacles.hpp"
#include "ccmrmp/wheeled/reservations.hpp"

namespace ccmrmp::wheeled {

/// Judges one robot's moves: against obstacles, and against the reservation table. Borrows its arguments.
class MoveValidator {
 public:
  /// Moves must keep `margin` from obstacles.
  MoveValidator(const Agent& agent, const Obstacles& obstacles, const Reservations& table, double margin)
      : agent(agent), obstacles(obstacles), table(table), margin(margin) {}

  /// The move's clearance up to the robot's comfort; it need not be exact under `least`.
  [[nodiscard]] double clearance(const Move& move, double least) const;
  /// Cuts a curve into moves, and appends them with their expected times, which go on from those of `route`
  /// or else from 0. False, with only some appended, if an obstacle is in the way; `is_open` says that none
  /// is near. See Vehicle::effort for `drive`.
  bool append(Route& route, Pose from, CurveView curve, Segment drive, bool is_open = false) const;
  /// A quick test of a few poses, which most long curves through obstacles fail.
  [[nodiscard]] bool may_be_clear(Pose from, CurveView curve) const;
  /// The cost of these moves' lack of clearance.
  [[nodiscard]] double penalty(std::span<const Move> moves) const;

  /// Whether nobody is in the way of these moves at their times, nor of the waits between them, nor of
  /// standing at their end until `stay`.
  [[nodiscard]] bool is_free(std::span<const Move> moves, double stay) const;
  /// The least time, from `earliest` on, that can be added to the moves' own. Over `latest` if there is none.
  [[nodiscard]] double first_departure(std::span<const Move> moves, double earliest, double latest) const;
  /// Gives the moves the earliest times from `begin` on, keeping their durations, with waits between them
  /// (safe interval path planning along one curve; Phillips and Likhachev 2011). They must end by `latest`,
  /// where the robot can stand until `stay`. False, with the times unchanged, if they cannot.
  bool schedule(std::span<Move> moves, double begin, double latest, double stay) const;

  const Agent& agent;
  const Obstacles& obstacles;
  const Reservations& table;
  double margin;

 private:
  mutable std::vector<Footprint> footprints_;
};

}  // namespace ccmrmp::wheeled
