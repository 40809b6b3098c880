#include <algorithm>
#include <array>
#include <cmath>

#include "ccmrmp/models/dynamics.hpp"
#include "ccmrmp/models/linear_gaussian.hpp"
#include "ccmrmp/models/speed_profile.hpp"

namespace ccmrmp {
namespace {

/// p⁺ = p + dt u, with |u| bounded along each axis. The search state is p.
class SingleIntegrator final : public Dynamics {
 public:
  SingleIntegrator(const Robot& robot, double dt, double pace)
      : Dynamics(robot.model->dim, dt), top_(robot.max_speed * pace) {}

  [[nodiscard]] int size() const override { return dim_; }
  [[nodiscard]] std::vector<double> start(const Robot& robot) const override {
    return {robot.start.begin(), robot.start.end()};
  }

  void drive(const Maneuver& maneuver, Motion& motion) const override {
    dim_ == 2 ? drive_in<2>(maneuver, motion) : drive_in<3>(maneuver, motion);
  }

  bool arrive(const Vec3& spot, double precision, Motion& motion) const override {
    const Vec3 offset = spot - motion.positions.back();
    if (offset.norm() <= precision) return true;
    const int steps = whole_steps(cruise_steps(offset));
    if (steps > kMaxSteps) return false;
    drive({Maneuver::Kind::approach, steps, spot}, motion);
    return true;
  }

  [[nodiscard]] Vec3 stopping_point(const double* state) const override { return position(state); }
  [[nodiscard]] Vec3 velocity(const double* /*state*/) const override { return Vec3::Zero(); }
  [[nodiscard]] std::uint32_t gait(const double* /*state*/) const override { return 0; }
  [[nodiscard]] double top_speed() const override { return top_; }
  [[nodiscard]] double cruise_steps(const Vec3& offset) const override {
    return offset.cwiseAbs().maxCoeff() / stride();
  }
  [[nodiscard]] double steps_to_go(const double* /*state*/, const Vec3& direction,
                                   double distance) const override {
    return cruise_steps(direction * distance);
  }
  [[nodiscard]] double least_steps(const double* state, const Vec3& center, double radius) const override {
    return cruise_steps(center - position(state)) - radius / stride();
  }
  [[nodiscard]] int maneuver_steps(double distance) const override {
    return whole_steps(distance / stride());
  }

 private:
  template <int Dim>
  [[nodiscard]] std::array<double, Dim> velocity_of(const Maneuver& maneuver, const Vec3& from) const {
    std::array<double, Dim> velocity;
    if (maneuver.kind == Maneuver::Kind::push) {
      Random random(maneuver.seed);
      for (double& along : velocity) along = random.uniform(-top_, top_);
      return velocity;
    }
    // An approach is at the even speed that gets there with the last step, if the pace allows.
    const bool cruises = maneuver.kind == Maneuver::Kind::cruise;
    double speed = 0;
    for (int axis = 0; axis < Dim; ++axis) {
      velocity[axis] =
          cruises ? maneuver.aim[axis] : (maneuver.aim[axis] - from[axis]) / (maneuver.steps * dt_);
      speed = std::max(speed, std::abs(velocity[axis]));
    }
    const double scale = cruises || speed > maneuver.pace * top_ ? maneuver.pace * top_ / speed : 1;
    for (double& along : velocity) along = std::clamp(along * scale, -top_, top_);
    return velocity;
  }

  /// In plain numbers: with Eigen's small vectors, each step waits on a detour through memory.
  template <int Dim>
  void drive_in(const Maneuver& maneuver, Motion& motion) const {
    const int steps = maneuver.steps;
    const double dt = dt_;
    const Vec3 from = motion.positions.back();
    const std::array<double, Dim> velocity = velocity_of<Dim>(maneuver, from);
    const std::size_t known = motion.positions.size();
    motion.positions.resize(known + steps);
    motion.states.resize((known + steps) * Dim);
    motion.controls.resize((known + steps - 1) * Dim);
    Vec3* position = motion.positions.data() + known;
    double* state = motion.states.data() + known * Dim;
    double* control = motion.controls.data() + (known - 1) * Dim;
    for (int step = 1; step <= steps; ++step, ++position, state += Dim, control += Dim) {
      position->z() = 0;
      for (int axis = 0; axis < Dim; ++axis) {
        state[axis] = (*position)[axis] = from[axis] + (step * dt) * velocity[axis];
        control[axis] = velocity[axis];
      }
    }
    // Ending on the very point keeps rounding from adding up along a path.
    Vec3& to = motion.positions.back();
    if ((to - maneuver.aim).squaredNorm() < 1e-22 * (to - from).squaredNorm()) {
      to = maneuver.aim;
      std::copy_n(to.data(), Dim, state - Dim);
    }
  }

  double top_;
};

class SingleIntegratorModel final : public LinearGaussianModel {
 public:
  SingleIntegratorModel() : LinearGaussianModel({.order = 1}) {}

  [[nodiscard]] std::optional<LinearModel> matrices(int dim, double dt) const override {
    return single_integrator(dim, dt);
  }
  [[nodiscard]] Eigen::VectorXd input_limits(const Robot& robot) const override {
    return Eigen::VectorXd::Constant(robot.model->inputs(), robot.max_speed);
  }
  void scale_input_limits(Robot& robot, const Eigen::VectorXd& shares) const override {
    robot.max_speed *= shares.minCoeff();
  }

  [[nodiscard]] std::unique_ptr<Dynamics> steering(const Robot& robot, double dt, double /*scale*/,
                                                   double pace) const override {
    return std::make_unique<SingleIntegrator>(robot, dt, pace);
  }

 private:
  void check_limits(LinearMotionRules& rules) const override {
    const Robot& robot = rules.robot();
    for (int axis = 0; axis < robot.model->dim; ++axis)
      rules.check_control("max_speed", robot.max_speed, 1, axis);
  }
};

}  // namespace

const RobotModel& single_integrator_model() {
  static const SingleIntegratorModel model;
  return model;
}

}  // namespace ccmrmp
