// The edges of the search trees. A move lasts whole steps, so that it is valid whenever it is made.
#pragma once

#include <optional>
#include <span>
#include <vector>

#include "ccmrmp/legged/primitive.hpp"

namespace ccmrmp::legged {

/// One walk, or a whole leap.
struct Move {
  std::array<Primitive, 3> phases;
  State from, to;  ///< they follow the ground, whatever the vertical speed of a leap
  int steps = 0;
  double length = 0;   ///< m; of a walk, without the ground's ups and downs
  double fastest = 0;  ///< no less than its horizontal speed
  int not_before = 0;  ///< a robot that is at rest earlier stands until this step
  int turn = 0;        ///< the steps that it first takes to turn on the spot

  [[nodiscard]] bool leaps() const { return phases[0].phase != Phase::walk; }
  [[nodiscard]] std::span<const Primitive> primitives() const { return {phases.data(), leaps() ? 3U : 1U}; }
  /// The step at which it begins, for a robot that is ready at step `ready`.
  [[nodiscard]] int departure(int ready) const { return std::max(ready + turn, not_before); }
};

/// Moves from rest to rest, each beginning where the last one ended. There is at least one.
using Route = std::vector<Move>;

/// The walk of nominal duration, rounded up to whole steps and lengthened if it would slip.
/// It has not been checked against the ground.
std::optional<Move> walk(const Body& body, const State& from, const State& to);

/// Whether every step obeys the rules of a pose, and keeps to the limit on the yaw rate.
bool valid(const BodyModel& model, const Move& move);

/// How many steps of a walk are valid, counted from its start, or from its end if `backward`.
int valid_steps(const BodyModel& model, const Move& walk, bool backward);

/// Where a walk is after `step` steps.
State state_at(const BodyModel& model, const Move& walk, int step);

}  // namespace ccmrmp::legged
