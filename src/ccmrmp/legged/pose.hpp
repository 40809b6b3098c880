// The rules that a body obeys at every step.
#pragma once

#include <optional>

#include "ccmrmp/legged/body.hpp"

namespace ccmrmp::legged {

inline constexpr double kMinTraversability = 0.3;

/// Roll is 0, and pitch follows the ground's normal.
struct Pose {
  State state;
  Vec2 heading;  ///< of unit length
  Phase phase;
};

enum class Fault : std::uint8_t { none, off_the_map, too_fast, no_foothold, scrapes, out_of_reach };

/// What the robot does wrong, as the end of a sentence about it.
const char* describe(Fault fault);

/// The first rule that `pose` breaks.
Fault check(const BodyModel& model, const Pose& pose);

/// The least height of the belly's corners and centre above H.
double belly_clearance(const BodyModel& model, const Pose& pose);

/// In radians about the body's left axis, so negative uphill.
double pitch(const Ground& ground, const Pose& pose);

/// A valid pose at rest, facing any of a few ways.
std::optional<Pose> face(const BodyModel& model, const State& rest);

/// A valid state at rest, for `heading` if that is given: at the nominal height if the legs reach, else
/// crouched.
std::optional<State> stand(const BodyModel& model, const Vec2& place,
                           const std::optional<Vec2>& heading = std::nullopt);

}  // namespace ccmrmp::legged
