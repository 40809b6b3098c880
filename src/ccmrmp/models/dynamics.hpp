// How a robot's nominal state moves within its limits. One virtual call covers a whole maneuver.
#pragma once

#include <cstdint>
#include <memory>
#include <vector>

#include "ccmrmp/base/random.hpp"
#include "ccmrmp/belief/plan.hpp"
#include "ccmrmp/belief/problem.hpp"

namespace ccmrmp {

/// A few steps of closed-loop steering. Driving the same maneuver from the same state repeats it exactly.
struct Maneuver {
  enum class Kind : std::uint8_t {
    cruise,    ///< toward the unit direction `aim` at `pace`; at pace 0 it brakes, and a unicycle turns
    approach,  ///< toward the point `aim`, able to stop `run_out` past it
    push,      ///< one control, drawn uniformly from the allowed ones by `seed`, held throughout
  };

  Kind kind = Kind::cruise;
  int steps = 1;
  Vec3 aim = Vec3::UnitX();
  double pace = 1;  ///< a share of the top speed
  double run_out = 0;
  std::uint64_t seed = 0;
};

/// Consecutive search states, the controls between them, and their positions.
struct Motion {
  std::vector<double> states, controls;
  std::vector<Vec3> positions;

  [[nodiscard]] int steps() const { return static_cast<int>(positions.size()) - 1; }
  /// Continues it with a motion that begins at its end. An empty one becomes that motion.
  void append(const Motion& more);
  /// Drops its last steps.
  void shorten(int count);
  [[nodiscard]] const double* last_state() const {
    return states.data() + (states.size() - states.size() / positions.size());
  }
};

/// A search state is `size()` doubles: the model's state, then whatever steering needs (such as a heading).
class Dynamics {
 public:
  virtual ~Dynamics() = default;

  [[nodiscard]] virtual int size() const = 0;
  [[nodiscard]] virtual std::vector<double> start(const Robot& robot) const = 0;

  /// Empties `motion` and puts `state` first in it.
  void begin(const double* state, Motion& motion) const;
  /// Continues `motion` with the maneuver.
  virtual void drive(const Maneuver& maneuver, Motion& motion) const = 0;
  /// Continues `motion` by braking and waiting for `steps`, if there are any, without turning.
  void stand(int steps, Motion& motion) const;
  /// Continues `motion` to exact rest within `precision` of `spot`, blind to obstacles. That takes no steps
  /// if it is there already. Returns false if steering does not get there.
  virtual bool arrive(const Vec3& spot, double precision, Motion& motion) const = 0;

  [[nodiscard]] Vec3 position(const double* state) const {
    return {state[0], state[1], dim_ == 3 ? state[2] : 0.0};
  }
  /// Where it comes to rest if it brakes now.
  [[nodiscard]] virtual Vec3 stopping_point(const double* state) const = 0;
  [[nodiscard]] virtual Vec3 velocity(const double* state) const = 0;
  /// A unicycle's heading as a unit vector; zero for robots that can move sideways.
  [[nodiscard]] virtual Vec3 facing(const double* /*state*/) const { return Vec3::Zero(); }
  /// The state beyond the position, in coarse bins: part of the key in the search's closed set.
  [[nodiscard]] virtual std::uint32_t gait(const double* state) const = 0;

  /// The speed along an axis; by `cruise_steps`, some models are faster on a diagonal.
  [[nodiscard]] virtual double top_speed() const = 0;
  [[nodiscard]] virtual double cruise_steps(const Vec3& offset) const { return offset.norm() / stride(); }
  /// The steps in which it stops from its top speed; 0 if it has no momentum to speak of.
  [[nodiscard]] virtual int braking_steps() const { return 0; }
  [[nodiscard]] double stride() const { return top_speed() * dt_; }
  /// An estimate of the steps to rest at the end of a way that is `distance` long and begins in `direction`.
  [[nodiscard]] virtual double steps_to_go(const double* state, const Vec3& direction,
                                           double distance) const = 0;
  /// Steps that no motion from `state` to rest in the ball can beat.
  [[nodiscard]] virtual double least_steps(const double* state, const Vec3& center, double radius) const = 0;
  /// The length of a maneuver that changes something at the scale of `distance`.
  [[nodiscard]] virtual int maneuver_steps(double distance) const = 0;

  /// The states, controls and headings of the plan file.
  [[nodiscard]] virtual Trajectory trajectory(const Robot& robot, const Motion& motion) const;

 protected:
  Dynamics(int dim, double dt) : dim_(dim), dt_(dt) {}

  int dim_;
  double dt_;
};

/// `scale` is a length at which the robot should be able to steer; `pace` slows it to a share of its speed.
std::unique_ptr<Dynamics> make_dynamics(const Robot& robot, double dt, double scale, double pace = 1);

}  // namespace ccmrmp
