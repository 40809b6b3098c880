// Arithmetic that the models' steering shares.
#pragma once

#include <algorithm>
#include <cmath>

namespace ccmrmp {

/// Steering stays this far inside a limit, so that rounding never takes it outside.
inline constexpr double kInsideLimit = 1 - 1e-12;

inline int whole_steps(double steps) {
  return static_cast<int>(std::clamp(std::ceil(steps - 1e-9), 1.0, 1e6));
}

/// Motion along a line with bounded speed and acceleration.
struct SpeedProfile {
  double top, accel, dt;

  /// The highest next speed from which steps of full braking end exactly `distance` ahead.
  [[nodiscard]] double landing_speed(double speed, double distance) const {
    const double left = distance / dt - speed / 2;
    if (left <= 0) return 0;
    const double drop = accel * dt;
    const double full_steps = std::floor((std::sqrt(1 + 8 * left / drop) - 1) / 2);
    return std::min(top, left / (full_steps + 1) + drop * full_steps / 2);
  }

  [[nodiscard]] int braking_steps() const { return whole_steps(top / (accel * dt)); }

  [[nodiscard]] double braking_distance(double speed) const {
    const double drop = accel * dt;
    const double full_steps = std::floor(speed / drop);
    return dt * ((full_steps + 0.5) * speed - drop * full_steps * (full_steps + 1) / 2);
  }

  /// The least steps, in continuous time, to rest `distance` ahead; a negative `speed` leads away.
  [[nodiscard]] double steps_to_rest(double speed, double distance) const {
    const double braking = speed * speed / (2 * accel);
    if (speed > 0 && braking > distance) return speed / accel / dt + steps_to_rest(0, braking - distance);
    const double peak = std::min(top, std::sqrt(accel * (distance + braking)));
    const double cruising = peak > 0 ? (distance + braking - peak * peak / accel) / peak : 0;
    return ((2 * peak - speed) / accel + cruising) / dt;
  }

  /// The steps in which it gets some way across `distance` from rest, and not far past it at speed.
  [[nodiscard]] int maneuver_steps(double distance) const {
    return whole_steps(std::max(0.7 * std::sqrt(distance / accel), 0.7 * distance / top) / dt - 0.5);
  }
};

}  // namespace ccmrmp
