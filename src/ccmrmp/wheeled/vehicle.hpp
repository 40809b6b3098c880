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

  /// A differential drive's limits on the spot, where feedback needs less of them than at speed.
  struct Spin {
    double rate, accel;
  };

  /// The clearance that its noise calls for up to a speed.
  struct Pace {
    double speed, tube;
  };

  /// `paces` begin with its top speed, and each has a narrower tube than the last.
  /// No length that matters is under `least_size`.
  Vehicle(Steering steering, Wheeled limits, Spin spin, std::vector<Pace> paces, double least_size);

  [[nodiscard]] bool can_spin() const { return steering != Steering::ackermann; }
  [[nodiscard]] bool can_reverse() const { return limits.max_reverse > 0; }
  /// The speed at which its noise suits this clearance, or else that at which it has least.
  [[nodiscard]] double speed_within(double clearance) const;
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
  Spin spin;
  std::vector<Pace> paces;
  Body body;
  double size;             ///< the diagonal of the body
  double tube, slow_tube;  ///< of its first pace, and of its last
  double turning_radius;   ///< a car's least; for others, about the least that they can take at top speed
};

}  // namespace ccmrmp::wheeled
