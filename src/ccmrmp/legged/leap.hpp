// Random leaps: a take-off stance, a ballistic flight and a landing stance (Norby and Johnson 2020).
#pragma once

#include "ccmrmp/base/random.hpp"
#include "ccmrmp/legged/move.hpp"

namespace ccmrmp::legged {

/// A leap from `from`, roughly along the unit vector `aim`. It obeys the limits on forces and durations,
/// but has not been checked against the rules of a pose.
std::optional<Move> leap(const BodyModel& model, const State& from, const Vec2& aim, Random& random);

/// Likewise, from a running start. It is placed so as to leave the ground just before `edge` or, if
/// `lands_there`, to come down just beyond it.
std::optional<Move> leap_at(const BodyModel& model, const Vec2& edge, bool lands_there, const Vec2& aim,
                            Random& random);

/// About how high and how far the strongest leap flies over level ground. They are estimates, not bounds.
double leap_height(const Body& body);
double leap_length(const Body& body);

}  // namespace ccmrmp::legged
