// The motion primitives of Norby and Johnson (2020): a walk, and the three phases of a leap.
#pragma once

#include <array>
#include <cmath>

#include "ccmrmp/legged/pose.hpp"

namespace ccmrmp::legged {

inline constexpr double kMinStance = 0.12, kMaxStance = 0.25;  ///< s
inline constexpr double kMinCrouch = 1, kMaxCrouch = 2;        ///< m/s below the terrain-following speed
inline constexpr double kLiftOffSlack = 0.025;                 ///< m under full leg reach
inline constexpr double kTouchdownHeight = 0.05;               ///< m over the nominal height

struct Primitive {
  Phase phase = Phase::walk;
  double duration = 0;
  State from, to;
  Vec3 force = Vec3::Zero();  ///< the peak of a take-off or landing, in body weights

  [[nodiscard]] bool stands() const {
    return phase == Phase::walk && from.at_rest() && to.at_rest() && from.p == to.p;
  }
};

/// The shortest time that a walk may take: T = 6‖Δ‖ / (‖v₀ + v₁‖ + 4 v_nom).
inline double nominal_duration(const Body& body, const State& from, const State& to) {
  return 6 * (to.p - from.p).norm() / ((from.v + to.v).norm() + 4 * body.nominal_speed);
}

/// The height above H̃ at which a phase of a leap ends.
inline double final_clearance(const Body& body, Phase phase) {
  if (phase == Phase::take_off) return body.max_reach - kLiftOffSlack;
  return body.nominal_height + (phase == Phase::flight ? kTouchdownHeight : 0);
}

/// A primitive as a polynomial in time. Of a walk it has x and y alone, since z follows the ground.
class Curve {
 public:
  Curve() = default;
  Curve(const Primitive& primitive, double gravity);

  [[nodiscard]] Vec2 place(double t) const {
    return flat(0) + t * (flat(1) + t * (flat(2) + t * (flat(3) + t * flat(4))));
  }
  [[nodiscard]] Vec2 velocity(double t) const {
    return flat(1) + t * (2 * flat(2) + t * (3 * flat(3) + 4 * t * flat(4)));
  }
  [[nodiscard]] State state(double t) const {
    return {c_[0] + t * (c_[1] + t * (c_[2] + t * (c_[3] + t * c_[4]))),
            c_[1] + t * (2 * c_[2] + t * (3 * c_[3] + 4 * t * c_[4]))};
  }
  [[nodiscard]] Vec3 acceleration(double t) const { return 2 * c_[2] + t * (6 * c_[3] + 12 * t * c_[4]); }
  /// From time 0 to `duration`.
  [[nodiscard]] double length(double duration) const;

 private:
  [[nodiscard]] Vec2 flat(int power) const { return c_[power].head<2>(); }

  std::array<Vec3, 5> c_;
};

/// Whether a walk asks more of friction than it gives. Its acceleration is linear, so the ends decide.
bool slips(const Body& body, const Primitive& walk);

/// A primitive on its ground.
class Motion {
 public:
  Motion(const BodyModel& model, const Primitive& primitive);

  /// The heading follows the velocity; at rest it is the velocity's limit, and +x if there is none.
  [[nodiscard]] Pose pose(double t) const;
  /// The ground's push in newtons. A walk's holds up the weight, without the small vertical accelerations.
  [[nodiscard]] Vec3 force(double t) const;

 private:
  const BodyModel& model_;
  const Primitive& primitive_;
  Curve curve_;
  double clearance_ = 0, climb_ = 0;  ///< of a walk: at its start, and per second
};

/// The steps from `first` to before `end`, which fall within one primitive.
struct Steps {
  int first, end;
  double began;  ///< in steps

  /// Since the primitive began.
  [[nodiscard]] double time(int step) const { return (step - began) * kStep; }
};

/// Assigns the steps of one uniform time grid to consecutive primitives.
class TimeGrid {
 public:
  Steps pass(double duration) {
    const double began = now_;
    now_ += duration / kStep;
    if (std::abs(now_ - std::round(now_)) < 1e-6) now_ = std::round(now_);
    return {static_cast<int>(std::ceil(began)), static_cast<int>(std::ceil(now_)), began};
  }
  [[nodiscard]] bool on_a_step() const { return now_ == std::round(now_); }

 private:
  double now_ = 0;
};

}  // namespace ccmrmp::legged
