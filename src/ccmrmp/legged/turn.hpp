// Turning on the spot, for a body whose yaw rate is bounded. Yaw follows the velocity, so such a body has to
// face the way that it sets off.
#pragma once

#include <optional>

#include "ccmrmp/legged/move.hpp"
#include "ccmrmp/legged/query.hpp"

namespace ccmrmp::legged {

/// The shorter way round, at a constant rate, in whole steps. The longer way cannot help where that one is
/// blocked: a body at rest covers the same ground after half a turn.
class Turn {
 public:
  Turn(const Body& body, const Vec2& from, const Vec2& to);

  [[nodiscard]] int steps() const { return steps_; }
  /// From `steps()` on, that is the final heading.
  [[nodiscard]] Vec2 heading(int step) const;

 private:
  double yaw_, angle_;
  int steps_;
};

/// The ways that the body faces as a move begins and as it ends.
Vec2 heading_before(const BodyModel& model, const Move& move);
Vec2 heading_after(const BodyModel& model, const Move& move);

/// The steps that a robot at `rest` takes to turn, unless it breaks a rule of a pose on the way.
std::optional<int> turn_steps(const BodyModel& model, const State& rest, const Vec2& from, const Vec2& to);

/// Sets `move.turn` for a robot that faces `heading`, or for the longest turn if that is not known yet.
/// Returns false if there is no room to turn.
bool add_turn(const BodyModel& model, const std::optional<Vec2>& heading, Move& move);

/// Likewise for every move of a route from the query's start.
bool add_turns(const Query& query, Route& route);

}  // namespace ccmrmp::legged
