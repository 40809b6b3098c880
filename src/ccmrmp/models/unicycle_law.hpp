// Turns the input of a unicycle's linear model into an acceleration and a turn rate.
#pragma once

#include <optional>

#include "ccmrmp/belief/plan.hpp"
#include "ccmrmp/belief/wheeled.hpp"

namespace ccmrmp {

struct UnicycleLaw {
  using Vector2d = Eigen::Vector2d;

  /// As estimated. The variance is summed over both axes.
  struct Velocity {
    Vector2d mean;
    double variance;
  };

  static Vector2d along(double heading) { return {std::cos(heading), std::sin(heading)}; }

  /// Moves the heading on by a step. Unless it is `measured`, it follows a velocity that is clear enough.
  void observe(const Velocity& velocity, std::optional<double> measured) {
    heading = wrap_angle(measured.value_or(heading + turn_rate * dt));
    const Vector2d forward = facing(velocity.mean, along(heading));
    if (!measured && forward.norm() > 3 * speed_doubt(velocity))
      heading = std::atan2(forward.y(), forward.x());
  }

  /// Sets the command for `input`, and returns what that command does to the linear model.
  ///
  /// Feedback linearisation divides by the speed. This instead aims at the velocity wanted after the step,
  /// and where that is too slow to have a direction, leans on the planned heading, or at the end on the
  /// present one.
  Vector2d steer(const Trajectory& path, int step, const Velocity& velocity, const Vector2d& input) {
    const Vector2d wanted = velocity.mean + dt * input;
    const bool under_way = step < path.controls.rows();
    const Vector2d usual = along(under_way ? path.headings[step + 1] : heading);
    const double planned_speed = under_way ? path.states.row(step + 1).tail<2>().norm() : 0;
    const Vector2d aim = facing(wanted, usual) + std::max(0.0, speed_doubt(velocity) - planned_speed) * usual;
    const double turn = aim.isZero(0) ? 0 : wrap_angle(std::atan2(aim.y(), aim.x()) - heading);
    turn_rate = std::clamp(turn / dt, -most_turn_rate, most_turn_rate);
    const Vector2d forward = along(heading + turn_rate * dt);
    const double speed = wanted.dot(forward);
    acceleration = (speed - velocity.mean.dot(along(heading))) / dt;
    return (speed * forward - velocity.mean) / dt;
  }

  double dt = 0, most_turn_rate = 0, max_accel = 0, heading = 0;
  double acceleration = 0, turn_rate = 0;  ///< the command

 private:
  /// `velocity` or its opposite, whichever points the way of `forward`. Feedback may ask a robot to back up.
  static Vector2d facing(const Vector2d& velocity, const Vector2d& forward) {
    return velocity.dot(forward) < 0 ? Vector2d(-velocity) : velocity;
  }

  /// Below this speed, the direction of the estimated velocity says little.
  [[nodiscard]] double speed_doubt(const Velocity& velocity) const {
    return std::sqrt(velocity.variance) + 1e-6 * max_accel * dt;
  }
};

}  // namespace ccmrmp
