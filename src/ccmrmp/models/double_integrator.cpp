#include "ccmrmp/models/speed_profile.hpp"

#include "ccmrmp/models/dynamics.hpp"
#include "ccmrmp/models/linear_gaussian.hpp"

namespace ccmrmp {
namespace {

/// p⁺ = p + dt v + dt²/2 u, v⁺ = v + dt u, with |v| and |u| bounded along each axis. The search state is (p,
/// v).
class DoubleIntegrator final : public Dynamics {
 public:
  DoubleIntegrator(const Robot& robot, double dt, double pace)
      : Dynamics(robot.model->dim, dt),
        axis_{robot.max_speed * pace * kInsideLimit, robot.max_accel * kInsideLimit, dt} {}

  [[nodiscard]] int size() const override { return 2 * dim_; }
  [[nodiscard]] std::vector<double> start(const Robot& robot) const override {
    return {robot.start.begin(), robot.start.end()};
  }

  void drive(const Maneuver& maneuver, Motion& motion) const override {
    Vec3 now = velocity(motion.last_state());
    Vec3 kick = Vec3::Zero();
    if (maneuver.kind == Maneuver::Kind::push) {
      Random random(maneuver.seed);
      for (int axis = 0; axis < dim_; ++axis) kick[axis] = random.uniform(-1, 1) * axis_.accel * dt_;
    }
    for (int step = 0; step < maneuver.steps; ++step) {
      Vec3 wanted = (now + kick).cwiseMax(-axis_.top).cwiseMin(axis_.top);
      if (maneuver.kind == Maneuver::Kind::cruise) {
        wanted = maneuver.aim * (maneuver.pace * along(maneuver.aim).top);
      } else if (maneuver.kind == Maneuver::Kind::approach) {
        wanted = toward(maneuver.aim - motion.positions.back(), now, maneuver.pace, maneuver.run_out);
      }
      advance(now, wanted, motion);
    }
  }

  bool arrive(const Vec3& spot, double precision, Motion& motion) const override {
    Vec3 now = velocity(motion.last_state());
    const double distance = (spot - motion.positions.back()).norm();
    const int patience = 20 + 3 * whole_steps(axis_.steps_to_rest(-now.norm(), distance));
    for (int step = 0; step < std::min(patience, kMaxSteps); ++step) {
      const Vec3 offset = spot - motion.positions.back();
      if (now.isZero(0) && offset.norm() <= precision) return true;
      const bool lands = (offset - now * dt_ / 2).norm() <= precision && can_change(now);
      advance(now, lands ? Vec3::Zero() : toward(offset, now, 1, 0), motion);
    }
    return false;
  }

  [[nodiscard]] Vec3 stopping_point(const double* state) const override {
    const Vec3 now = velocity(state);
    const double speed = now.norm();
    if (speed == 0) return position(state);
    return position(state) + now * (along(now / speed).braking_distance(speed) / speed);
  }
  [[nodiscard]] Vec3 velocity(const double* state) const override { return position(state + dim_); }
  [[nodiscard]] std::uint32_t gait(const double* state) const override {
    std::uint32_t bins = 0;
    for (int axis = 0; axis < dim_; ++axis) {
      // Finer near rest, where a small change matters most.
      const double share = state[dim_ + axis] / axis_.top;
      bins = 16 * bins +
             static_cast<std::uint32_t>(8.5 + std::copysign(3.6 * std::sqrt(std::abs(share)), share));
    }
    return bins;
  }
  [[nodiscard]] int braking_steps() const override { return axis_.braking_steps(); }
  [[nodiscard]] double top_speed() const override { return axis_.top; }
  [[nodiscard]] double cruise_steps(const Vec3& offset) const override {
    return offset.cwiseAbs().maxCoeff() / stride();
  }

  [[nodiscard]] double steps_to_go(const double* state, const Vec3& direction,
                                   double distance) const override {
    const Vec3 now = velocity(state);
    const double speed = now.dot(direction);
    const SpeedProfile line = along(direction);
    const double ahead = line.steps_to_rest(std::min(speed, line.top), distance);
    const double aside = (now - speed * direction).norm() / (axis_.accel * dt_);
    return std::max(ahead + 0.5 * aside, 2.4 * aside);
  }
  [[nodiscard]] double least_steps(const double* state, const Vec3& center, double radius) const override {
    double least = 0;
    for (int axis = 0; axis < dim_; ++axis) {
      const double offset = center[axis] - state[axis];
      const double speed = state[dim_ + axis] * (offset < 0 ? -1 : 1);
      const double distance = std::max(std::abs(offset) - radius, 0.0);
      const bool must_drive = distance > speed * speed / (2 * axis_.accel);
      least = std::max(
          least, must_drive ? axis_.steps_to_rest(speed, distance) : std::abs(speed) / axis_.accel / dt_);
    }
    return least;
  }
  [[nodiscard]] int maneuver_steps(double distance) const override { return axis_.maneuver_steps(distance); }

 private:
  /// The limits along a unit direction, which are higher than along an axis.
  [[nodiscard]] SpeedProfile along(const Vec3& direction) const {
    const double stretch = 1 / direction.cwiseAbs().maxCoeff();
    return {axis_.top * stretch, axis_.accel * stretch, dt_};
  }

  [[nodiscard]] bool can_change(const Vec3& change) const {
    return change.cwiseAbs().maxCoeff() <= axis_.accel * dt_;
  }

  [[nodiscard]] Vec3 toward(const Vec3& offset, const Vec3& now, double pace, double run_out) const {
    const double distance = offset.norm();
    if (distance == 0) return Vec3::Zero();
    const Vec3 direction = offset / distance;
    SpeedProfile line = along(direction);
    line.top *= pace;
    const bool drifts = (now - now.dot(direction) * direction).norm() > 1e-3 * axis_.accel * dt_;
    line.accel *= drifts ? 0.9 : 0.999;  // the rest corrects the drift
    return direction * line.landing_speed(now.dot(direction), distance + run_out);
  }

  void advance(Vec3& now, const Vec3& wanted, Motion& motion) const {
    const Vec3 change = wanted - now;
    const Vec3 next =
        can_change(change) ? wanted : Vec3(now + change * (axis_.accel * dt_ / change.cwiseAbs().maxCoeff()));
    const Vec3 here = motion.positions.back() + (now + next) * (dt_ / 2);
    motion.positions.push_back(here);
    for (int axis = 0; axis < dim_; ++axis) motion.states.push_back(here[axis]);
    for (int axis = 0; axis < dim_; ++axis) {
      motion.states.push_back(next[axis]);
      motion.controls.push_back((next[axis] - now[axis]) / dt_);
    }
    now = next;
  }

  SpeedProfile axis_;
};

class DoubleIntegratorModel final : public AcceleratedModel {
 public:
  DoubleIntegratorModel() : AcceleratedModel({.order = 2}) {}

  [[nodiscard]] std::optional<LinearModel> matrices(int dim, double dt) const override {
    return double_integrator(dim, dt);
  }

  [[nodiscard]] std::unique_ptr<Dynamics> steering(const Robot& robot, double dt, double /*scale*/,
                                                   double pace) const override {
    return std::make_unique<DoubleIntegrator>(robot, dt, pace);
  }

 private:
  void check_limits(LinearMotionRules& rules) const override {
    const Robot& robot = rules.robot();
    for (int axis = 0; axis < robot.model->dim; ++axis) {
      rules.check_state("max_speed", robot.max_speed, 1, robot.model->dim + axis);
      rules.check_control("max_accel", robot.max_accel, 2, axis);
    }
  }
};

}  // namespace

const RobotModel& double_integrator_model() {
  static const DoubleIntegratorModel model;
  return model;
}

}  // namespace ccmrmp
