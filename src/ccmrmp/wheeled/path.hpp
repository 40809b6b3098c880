// A curve with a schedule. The schedule decides who passes where first; the commands are found later, for the
// whole team, by driving in that order.
#pragma once

#include <memory>

#include "ccmrmp/wheeled/agent.hpp"

namespace ccmrmp::wheeled {

/// A piece of a curve that is reserved as a whole: about a body's length, or a slight turn.
struct Move {
  Pose from;
  Segment segment;
  double depart = 0, arrive = 0;  ///< seconds
  double clearance = 0;           ///< from obstacles, up to the robot's comfort

  [[nodiscard]] Pose to() const { return after(from, segment); }
};

/// A robot waits between moves wherever their times leave a gap.
using Route = std::vector<Move>;

/// Floor that a robot holds for a time, while its progress along its route is between `from` and `to`.
struct Claim {
  Footprint footprint;
  double begin, end;
  double from = 0, to = 0;
};

/// One robot's route from its start, with what it claims. It never changes.
struct Path {
  /// It claims its start since ever, and its last pose until `stay`.
  Path(const Agent& agent, Route route, double cost, double stay = kInfinity);
  /// Of traffic, or of a constraint.
  explicit Path(std::vector<Claim> claims) : claims(std::move(claims)) {}

  int robot = -1;
  Route route;
  std::vector<Claim> claims;  ///< in order of time
  double cost = 0;            ///< about the seconds in which it arrives
};

using PathPtr = std::shared_ptr<Path>;
using Paths = std::vector<PathPtr>;

/// What rounding may add to a time.
inline double time_tolerance(double time) { return 1e-9 * (1 + std::min(std::abs(time), 1e12)); }

}  // namespace ccmrmp::wheeled
