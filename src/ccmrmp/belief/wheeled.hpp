// Differential drives and cars as plain data, and their motion without noise (LaValle 2006, section 13.1.2).
#pragma once

#include <algorithm>
#include <cmath>
#include <limits>
#include <numbers>
#include <vector>

namespace ccmrmp {

/// Of the middle of the driven or rear axle.
struct Pose {
  double x = 0, y = 0, heading = 0;
};

/// `turn` is a differential drive's turn rate, or a car's steering angle.
struct Command {
  double speed = 0, turn = 0;
};

/// A corner of a body in the robot's frame: x is forward and y to the left.
struct BodyPoint {
  double x = 0, y = 0;
};

/// The range of a command, and the most that it may change in one step.
struct CommandLimits {
  Command low, high, change;
};

/// The hardware. A limit on a rate of change may be infinite.
struct Wheeled {
  static constexpr double kUnlimited = std::numeric_limits<double>::infinity();

  std::vector<BodyPoint> body;  ///< a simple polygon, which may be concave; empty for a disc
  double radius = 0;            ///< of the disc about the axle's middle; 0 with a polygon

  double max_speed = 1, max_reverse = 0.3, max_accel = 1;
  double track = 0, max_turn_rate = 1.5, max_turn_accel = kUnlimited;  ///< a differential drive's
  double wheelbase = 0, max_steer = 0.6, max_steer_rate = kUnlimited;  ///< a car's

  double slip = 0.05;       ///< the standard deviation of a wheel's speed, as a share of that speed
  double steer_std = 0.01;  ///< of a car's steering angle
  double start_std = 0.02, sensor_std = 0.02;  ///< on each axis
  double heading_std = 0.02;                   ///< of the start and of a reading

  /// Whether it turns by steering, and so only while it moves. Only a car has a wheelbase.
  [[nodiscard]] bool steers() const { return wheelbase > 0; }

  /// The distance from the axle's middle to the farthest point of the body.
  [[nodiscard]] double reach() const {
    double squared = 0;
    for (const BodyPoint& corner : body)
      squared = std::max(squared, corner.x * corner.x + corner.y * corner.y);
    return std::sqrt(squared) + radius;
  }

  [[nodiscard]] CommandLimits limits(double dt) const {
    const double turn = steers() ? max_steer : max_turn_rate;
    return {{-max_reverse, -turn},
            {max_speed, turn},
            {max_accel * dt, (steers() ? max_steer_rate : max_turn_accel) * dt}};
  }

  [[nodiscard]] double turn_rate(Command command) const {
    return steers() ? command.speed * std::tan(command.turn) / wheelbase : command.turn;
  }
};

/// The same direction, within ±π.
inline double wrap_angle(double angle) { return std::remainder(angle, 2 * std::numbers::pi); }

/// What the hardware makes of a command: first within a step's change of the `last`, then within its range.
inline Command clip(Command wanted, Command last, const CommandLimits& limits) {
  const auto one = [&](double Command::* part) {
    const double change = limits.change.*part;
    return std::clamp(std::clamp(wanted.*part, last.*part - change, last.*part + change), limits.low.*part,
                      limits.high.*part);
  };
  return {one(&Command::speed), one(&Command::turn)};
}

/// The pose after an arc of this signed `length`, over which the heading changes by `turn`. Headings are
/// not wrapped.
inline Pose along_arc(const Pose& from, double length, double turn) {
  const double half = turn / 2, chord = half == 0 ? length : length * (std::sin(half) / half);
  return {from.x + chord * std::cos(from.heading + half), from.y + chord * std::sin(from.heading + half),
          from.heading + turn};
}

/// The pose after holding a command for `dt`.
inline Pose next_pose(const Wheeled& robot, const Pose& from, Command command, double dt) {
  return along_arc(from, command.speed * dt, robot.turn_rate(command) * dt);
}

}  // namespace ccmrmp
