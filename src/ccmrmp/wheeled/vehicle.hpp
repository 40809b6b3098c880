#pragma once

#include <cstdint>

#include "ccmrmp/wheeled/body.hpp"

namespace ccmrmp::wheeled {

/// What a piece of a curve is expected to take, and what a search counts for it.
struct Effort {
  double seconds = 0, cost = 0;
};

/// A kind of robot as the planner sees it: a body, the limits that a plan may use, and a tube.
struct Vehicle {
  enum class Steering : std::uint8_t {
    differential,
    ackermann,
    holonomic,  ///< a linear model: a disc that drives along lines, and stops between them
  };

  /// No length that matters is under `least_size`.
  Vehicle(Steering steering, Wheeled limits, double tube, double least_size);

  [[nodiscard]] bool can_spin() const { return steering != Steering::ackermann; }
  [[nodiscard]] bool can_reverse() const { return limits.max_reverse > 0; }
  /// The seconds that a stop from top speed and the start after it add to a trip.
  [[nodiscard]] double stop_seconds() const { return limits.max_speed / limits.max_accel; }
  /// About the seconds in which it gets out of the way of a robot that is heading for it.
  [[nodiscard]] double escape_seconds() const;
  [[nodiscard]] double steering_angle(const Segment& drive) const {
    return drive.is_spin() ? 0 : std::atan(limits.wheelbase * drive.turn / drive.length);
  }

  /// `drive` is the last segment before that was not a spin, or empty; it is brought up to date.
  Effort effort(const Segment& segment, Segment& drive) const;
  [[nodiscard]] Effort effort(CurveView curve, Segment drive = {}) const;

  /// How far a segment takes it along its route. Spins that need no stop count for nothing.
  [[nodiscard]] double progress(const Segment& segment) const {
    constexpr double kKink = 2e-3;  // radians; steering takes up a smaller turn on the way
    if (!segment.is_spin()) return std::abs(segment.length);
    return steering == Steering::holonomic || std::abs(segment.turn) < kKink ? 0
                                                                             : size * std::abs(segment.turn);
  }
  /// The number of moves into which a segment is cut.
  [[nodiscard]] int moves_in(const Segment& segment) const;

  Steering steering;
  Wheeled limits;
  Body body;
  double size;            ///< the diagonal of the body
  double tube;            ///< the clearance that its noise calls for
  double turning_radius;  ///< a car's least; for others, about the least that they can take at top speed
};

}  // namespace ccmrmp::wheeled
