// The arithmetic of one step of a wheeled robot's closed loop, for any kind of number. The executor runs it
// on doubles, and the simulation on a register of floats, so that a proof is about the executor's own law.
//
// It holds templates alone and includes nothing, as a vector kernel needs (simd/dispatch.hpp).
#pragma once

namespace ccmrmp::law {

template <class Number>
struct PoseOf {
  Number x, y, heading;
};

template <class Number>
struct CommandOf {
  Number speed, turn;
};

/// The part of Wheeled that a step needs. Only a car has a wheelbase.
template <class Real>
struct Plant {
  Real dt, track, wheelbase, slip, steer_std, sensor_std, heading_std;
  CommandOf<Real> low, high, change;
};

/// The tracking law at one step. It depends on the reference alone.
template <class Real>
struct Feedback {
  CommandOf<Real> planned;
  Real cosine, sine;            ///< of the reference's heading
  Real along, across, heading;  ///< the gains on the errors in the reference's frame
  Real most_across;             ///< a larger error to the side counts as this one
};

/// `Math` has the types Number and Real, and the functions all, clamp, wrap, sin_cos, sinc and tan.
template <class Math>
struct Step {
  using Number = typename Math::Number;
  using Real = typename Math::Real;
  using Pose = PoseOf<Number>;
  using Command = CommandOf<Number>;
  struct Arc {
    Number length, turn;
  };

  /// The command that it wants when its estimate is off the reference by `error` (Kanayama et al. 1990).
  static Command wanted(const Feedback<Real>& law, const Pose& error) {
    const Number along = error.x * law.cosine + error.y * law.sine;
    const Number across = Math::clamp(error.y * law.cosine - error.x * law.sine, Math::all(-law.most_across),
                                      Math::all(law.most_across));
    return {law.planned.speed - along * law.along,
            law.planned.turn - across * law.across - Math::wrap(error.heading) * law.heading};
  }

  static Command clipped(const Plant<Real>& plant, const Command& wanted, const Command& last) {
    const auto one = [](Number value, Number before, Real change, Real low, Real high) {
      return Math::clamp(Math::clamp(value, before - change, before + change), Math::all(low),
                         Math::all(high));
    };
    return {one(wanted.speed, last.speed, plant.change.speed, plant.low.speed, plant.high.speed),
            one(wanted.turn, last.turn, plant.change.turn, plant.low.turn, plant.high.turn)};
  }

  /// What a command does without noise.
  static Arc commanded(const Plant<Real>& plant, const Command& command) {
    const Number length = command.speed * plant.dt;
    if (plant.wheelbase > 0) return {length, length * Math::tan(command.turn) / plant.wheelbase};
    return {length, command.turn * plant.dt};
  }

  /// What it really does, given two standard normal numbers.
  static Arc slipped(const Plant<Real>& plant, const Command& command, Number first, Number second) {
    if (plant.wheelbase > 0) {
      return commanded(plant, {command.speed + command.speed * first * plant.slip,
                               command.turn + second * plant.steer_std});
    }
    const Number difference = command.turn * (plant.track / 2);
    const Number left = (command.speed - difference) * first, right = (command.speed + difference) * second;
    return commanded(plant, {command.speed + (left + right) * (plant.slip / 2),
                             command.turn + (right - left) * (plant.slip / plant.track)});
  }

  /// The change of pose over an arc that begins with this heading.
  static Pose displacement(Number heading, const Arc& arc) {
    const Number half = arc.turn * Real(0.5), chord = arc.length * Math::sinc(half);
    Number sine, cosine;
    Math::sin_cos(heading + half, sine, cosine);
    return {chord * cosine, chord * sine, arc.turn};
  }

  /// The Kalman filter's update.
  static Pose corrected(const Real (&gain)[3][3], const Pose& estimate, const Pose& reading) {
    const Number x = reading.x - estimate.x, y = reading.y - estimate.y;
    const Number heading = Math::wrap(reading.heading - estimate.heading);
    const auto row = [&](int i) { return x * gain[i][0] + y * gain[i][1] + heading * gain[i][2]; };
    return {estimate.x + row(0), estimate.y + row(1), estimate.heading + row(2)};
  }
};

}  // namespace ccmrmp::law
