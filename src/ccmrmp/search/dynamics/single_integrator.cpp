#include "ccmrmp/search/dynamics/models.hpp"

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
    Vec3 velocity = Vec3::Zero();
    if (maneuver.kind == Maneuver::Kind::push) {
      Random random(maneuver.seed);
      for (int axis = 0; axis < dim_; ++axis) velocity[axis] = random.uniform(-top_, top_);
    } else if (maneuver.kind == Maneuver::Kind::cruise) {
      velocity = maneuver.aim * (maneuver.pace * top_ / maneuver.aim.cwiseAbs().maxCoeff());
    } else {  // at the even speed that gets there with the last step, if the pace allows
      velocity = (maneuver.aim - motion.positions.back()) / (maneuver.steps * dt_);
      const double speed = velocity.cwiseAbs().maxCoeff();
      if (speed > maneuver.pace * top_) velocity *= maneuver.pace * top_ / speed;
    }
    velocity = velocity.cwiseMax(-top_).cwiseMin(top_);
    const Vec3 from = motion.positions.back();
    Vec3 to = from + (maneuver.steps * dt_) * velocity;
    // Ending on the very point keeps rounding from adding up along a path.
    if ((to - maneuver.aim).squaredNorm() < 1e-22 * (to - from).squaredNorm()) to = maneuver.aim;
    const std::size_t known = motion.positions.size();
    motion.positions.resize(known + maneuver.steps);
    motion.states.resize(motion.positions.size() * dim_);
    motion.controls.resize(motion.states.size() - dim_);
    for (int step = 1; step <= maneuver.steps; ++step) {
      const std::size_t at = known - 1 + step;
      motion.positions[at] = step == maneuver.steps ? to : Vec3(from + (step * dt_) * velocity);
      for (int axis = 0; axis < dim_; ++axis) {
        motion.states[at * dim_ + axis] = motion.positions[at][axis];
        motion.controls[(at - 1) * dim_ + axis] = velocity[axis];
      }
    }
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
  double top_;
};

}  // namespace

std::unique_ptr<Dynamics> single_integrator_dynamics(const Robot& robot, double dt, double pace) {
  return std::make_unique<SingleIntegrator>(robot, dt, pace);
}

}  // namespace ccmrmp
