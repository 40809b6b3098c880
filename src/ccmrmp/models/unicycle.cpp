#include <array>
#include <numbers>

#include "ccmrmp/belief/require.hpp"
#include "ccmrmp/models/dynamics.hpp"
#include "ccmrmp/models/linear_controller.hpp"
#include "ccmrmp/models/linear_gaussian.hpp"
#include "ccmrmp/models/speed_profile.hpp"
#include "ccmrmp/models/unicycle_law.hpp"

namespace ccmrmp {
namespace {

/// A double integrator whose velocity lies along a heading, with bounded changes of speed and of heading.
/// The search state is (x, y, vx, vy, cos θ, sin θ, speed).
class Unicycle final : public Dynamics {
 public:
  Unicycle(const Robot& robot, double dt, double pace)
      : Dynamics(2, dt),
        line_{robot.max_speed * pace * kInsideLimit, robot.max_accel * kInsideLimit, dt},
        turn_(std::min(robot.max_turn_rate * dt * (1 - 1e-9), std::numbers::pi)),
        full_turn_(std::cos(turn_), std::sin(turn_), 0) {}

  [[nodiscard]] int size() const override { return kSize; }
  [[nodiscard]] std::vector<double> start(const Robot& robot) const override {
    const auto& x = robot.start;
    return {x[0], x[1], x[2], x[3], std::cos(robot.heading), std::sin(robot.heading), std::hypot(x[2], x[3])};
  }

  void drive(const Maneuver& maneuver, Motion& motion) const override {
    State state = last(motion);
    if (maneuver.kind == Maneuver::Kind::push) {
      Random random(maneuver.seed);
      const double kick = random.uniform(-1, 1) * line_.accel * dt_;
      const double angle = random.uniform(-turn_, turn_);
      const Vec3 rotation(std::cos(angle), std::sin(angle), 0);
      for (int step = 0; step < maneuver.steps; ++step) {
        advance(state, rotated(facing(state.data()), rotation), state[kSpeed] + kick, motion);
      }
      return;
    }
    for (int step = 0; step < maneuver.steps; ++step) {
      if (maneuver.kind == Maneuver::Kind::cruise) {
        advance(state, turned(state, maneuver.aim), maneuver.pace * line_.top, motion);
      } else {
        approach(state, maneuver.aim, maneuver.pace, maneuver.run_out, motion);
      }
    }
  }

  bool arrive(const Vec3& spot, double precision, Motion& motion) const override {
    State state = last(motion);
    const double distance = (spot - motion.positions.back()).norm();
    const double bound = line_.steps_to_rest(-state[kSpeed], distance) + std::numbers::pi / turn_;
    for (int step = 0; step < std::min(20 + 2 * whole_steps(bound), kMaxSteps); ++step) {
      if ((stopping_point(state.data()) - spot).norm() > precision) {
        approach(state, spot, 1, 0, motion);
      } else if (state[kSpeed] > 0) {
        advance(state, facing(state.data()), 0, motion);
      } else {
        return true;
      }
    }
    return false;
  }

  [[nodiscard]] Vec3 stopping_point(const double* state) const override {
    return position(state) + facing(state) * line_.braking_distance(state[kSpeed]);
  }
  [[nodiscard]] Vec3 velocity(const double* state) const override { return position(state + 2); }
  [[nodiscard]] Vec3 facing(const double* state) const override { return position(state + 4); }
  [[nodiscard]] std::uint32_t gait(const double* state) const override {
    const auto bin = [](double share) { return static_cast<std::uint32_t>(8.5 + 3.4 * share); };
    const auto speed =
        static_cast<std::uint32_t>(std::ceil(4 * std::min(state[kSpeed] / line_.top, 2.0) - 1e-6));
    return (bin(state[4]) * 16 + bin(state[5])) * 16 + speed;
  }
  [[nodiscard]] int braking_steps() const override { return line_.braking_steps(); }
  [[nodiscard]] double top_speed() const override { return line_.top; }

  [[nodiscard]] double steps_to_go(const double* state, const Vec3& direction,
                                   double distance) const override {
    const double cosine = facing(state).dot(direction);
    const double chord = std::sqrt(std::max(2 - 2 * cosine, 0.0));
    const double angle = chord * (1 + 0.143 * chord * chord);  // near enough to the arc cosine
    const double speed = std::min(state[kSpeed], line_.top);
    // While it turns it drifts off its way, and has that much more to make up.
    const double drift = speed * dt_ * (angle / turn_) * (1 - cosine) / 2;
    return line_.steps_to_rest(speed * cosine, distance + drift) +
           std::min(angle, 0.4 + 0.8 * angle) * 0.8 / turn_;
  }
  [[nodiscard]] double least_steps(const double* state, const Vec3& center, double radius) const override {
    const double speed = state[kSpeed];
    const double distance =
        std::max((center - position(state)).norm() - radius, speed * speed / (2 * line_.accel));
    return line_.steps_to_rest(speed, distance);
  }
  [[nodiscard]] int maneuver_steps(double distance) const override { return line_.maneuver_steps(distance); }

  [[nodiscard]] Trajectory trajectory(const Robot& robot, const Motion& motion) const override {
    Trajectory result = Dynamics::trajectory(robot, motion);
    result.headings = {robot.heading};
    for (int step = 1; step <= motion.steps(); ++step) {
      const double* state = &motion.states[step * kSize];
      const double before = result.headings.back();
      result.headings.push_back(
          before + std::remainder(std::atan2(state[5], state[4]) - before, 2 * std::numbers::pi));
    }
    return result;
  }

 private:
  static constexpr int kSize = 7, kSpeed = 6;
  using State = std::array<double, kSize>;

  static State last(const Motion& motion) {
    State state{};
    std::copy(motion.states.end() - kSize, motion.states.end(), state.begin());
    return state;
  }

  static Vec3 rotated(const Vec3& a, const Vec3& by) {
    return {a.x() * by.x() - a.y() * by.y(), a.x() * by.y() + a.y() * by.x(), 0};
  }

  /// The heading after one step of turning toward a unit direction.
  [[nodiscard]] Vec3 turned(const State& state, const Vec3& direction) const {
    const Vec3 now = facing(state.data());
    const double sine = cross(now, direction);
    // In this form the test keeps its precision for very small turns.
    if (std::abs(sine) * full_turn_.x() <= now.dot(direction) * full_turn_.y() &&
        now.dot(direction) >= full_turn_.x() - 1e-12) {
      return direction;
    }
    return rotated(now, {full_turn_.x(), std::copysign(full_turn_.y(), sine), 0});
  }

  void approach(State& state, const Vec3& point, double pace, double run_out, Motion& motion) const {
    const Vec3 offset = point - position(state.data());
    const double distance = offset.norm();
    const Vec3 direction = distance > 0 ? Vec3(offset / distance) : facing(state.data());
    const Vec3 heading = turned(state, direction);
    double speed = std::min(pace * line_.top, line_.landing_speed(state[kSpeed], distance + run_out));
    const double off_course = std::abs(cross(heading, direction));
    if (heading.dot(direction) < 0.75) {
      speed = 0;
    } else if (off_course > 0) {  // slow enough for its turning circle to pass well inside the point
      speed = std::min(speed, 0.25 * distance * turn_ / (dt_ * off_course));
    }
    advance(state, heading, speed, motion);
  }

  void advance(State& state, const Vec3& heading, double wanted, Motion& motion) const {
    const double change = line_.accel * dt_;
    double speed =
        std::clamp(std::clamp(wanted, 0.0, line_.top), state[kSpeed] - change, state[kSpeed] + change);
    if (speed < 1e-11 * change) speed = 0;
    for (int axis = 0; axis < 2; ++axis) {
      const double next = speed * heading[axis];
      motion.controls.push_back((next - state[2 + axis]) / dt_);
      state[axis] += (state[2 + axis] + next) * (dt_ / 2);
      state[2 + axis] = next;
      state[4 + axis] = heading[axis];
    }
    state[kSpeed] = speed;
    motion.states.insert(motion.states.end(), state.begin(), state.end());
    motion.positions.emplace_back(state[0], state[1], 0);
  }

  SpeedProfile line_;
  double turn_;     ///< the most in one step
  Vec3 full_turn_;  ///< its cosine and sine
};

/// Turns the linear model's input into an acceleration along the heading and a turn rate.
class UnicycleController final : public LinearController {
 public:
  UnicycleController(const Robot& robot, Trajectory path, double dt, double most_turn_rate)
      : LinearController(robot, std::move(path)), law_{dt, most_turn_rate, robot.max_accel, robot.heading} {
    input_ = law_.steer(path_, 0, belief(), input_.head<2>());
  }

  void advance(int step, const std::optional<Eigen::VectorXd>& measurement,
               std::optional<double> heading) override {
    estimate(step, measurement);
    law_.observe(belief(), heading);
    decide(step);
    input_ = law_.steer(path_, step, belief(), input_.head<2>());
  }

  [[nodiscard]] Eigen::VectorXd command() const override {
    return Eigen::Vector2d(law_.acceleration, law_.turn_rate);
  }
  [[nodiscard]] double heading() const override { return law_.heading; }
  [[nodiscard]] Eigen::VectorXd admissible_state() const override {
    const Eigen::Vector2d forward = UnicycleLaw::along(law_.heading);
    Eigen::VectorXd state = mean_;
    state.tail<2>() = std::clamp(forward.dot(mean_.tail<2>()), 0.0, robot_.max_speed) * forward;
    return state;
  }

 private:
  [[nodiscard]] UnicycleLaw::Velocity belief() const {
    return {mean_.tail<2>(), covariance_(2, 2) + covariance_(3, 3)};
  }

  UnicycleLaw law_;
};

class UnicycleModel final : public AcceleratedModel {
 public:
  UnicycleModel() : AcceleratedModel({.order = 2, .has_heading = true}) {}

  [[nodiscard]] std::optional<LinearModel> matrices(int dim, double dt) const override {
    return double_integrator(dim, dt);
  }

  void validate(const Robot& robot, const Problem& problem) const override {
    require(problem.workspace.dim == 2, "a unicycle needs a 2D workspace");
    require(
        !robot.clipped,
        "a unicycle cannot be clipped, since its noise pushes it sideways; use the model differential_drive");
    LinearGaussianModel::validate(robot, problem);
    const Eigen::Vector2d velocity = robot.start.tail<2>();
    const Eigen::Vector2d forward(std::cos(robot.heading), std::sin(robot.heading));
    if ((velocity - velocity.norm() * forward).norm() <= kStartSlack * velocity.norm()) return;
    throw InvalidInput(message("start ", shown(robot.start), " has velocity ", shown(velocity),
                               ", but a unicycle moves along its heading, ", robot.heading,
                               "; leave the heading out to take it from the velocity"));
  }

  [[nodiscard]] std::string misfit(const Robot& robot, const Trajectory& path) const override {
    std::string fault = LinearGaussianModel::misfit(robot, path);
    if (!fault.empty() || std::ssize(path.headings) == path.states.rows()) return fault;
    return message("has ", path.headings.size(), " headings, but a unicycle needs one for each of its ",
                   path.states.rows(), " states");
  }

  [[nodiscard]] std::unique_ptr<Controller> controller(const Robot& robot, Trajectory path, double dt,
                                                       double most_turn_rate) const override {
    return std::make_unique<UnicycleController>(robot, std::move(path), dt, most_turn_rate);
  }

  [[nodiscard]] std::unique_ptr<Dynamics> steering(const Robot& robot, double dt, double /*scale*/,
                                                   double pace) const override {
    return std::make_unique<Unicycle>(robot, dt, pace);
  }

 private:
  void check_limits(LinearMotionRules& rules) const override {
    constexpr double kRelative = LinearMotionRules::kRelative;
    const Robot& robot = rules.robot();
    const Trajectory& path = rules.path();
    const double dt = rules.dt(), most_speed = rules.stretched(robot.max_speed, 1);
    const double most_change = rules.stretched(robot.max_accel, 2) * dt;
    const double most_turn = robot.max_turn_rate * dt + kRelative;
    double heading = path.headings.front(), before = 0;
    if (std::abs(wrap_angle(heading - robot.heading)) > kRelative) {
      rules.fault("begins with heading ", heading, ", but its start has ", robot.heading);
    }
    Eigen::Vector2d forward(std::cos(heading), std::sin(heading));
    for (int step = 0; step <= path.controls.rows(); ++step) {
      if (const double next = path.headings[step]; next != heading) {
        if (std::abs(next - heading) > most_turn && std::abs(wrap_angle(next - heading)) > most_turn) {
          return rules.fault("exceeds max_turn_rate ", robot.max_turn_rate, " by ",
                             std::abs(wrap_angle(next - heading)) / dt - robot.max_turn_rate, " at step ",
                             step - 1);
        }
        heading = next;
        forward = {std::cos(heading), std::sin(heading)};
      }
      const Eigen::Vector2d velocity(path.states(step, 2), path.states(step, 3));
      const double speed = velocity.norm();
      if ((velocity - speed * forward).cwiseAbs().maxCoeff() > 2 * rules.tolerance(2)) {
        return rules.fault("does not move along its heading at step ", step);
      }
      if (speed > most_speed) {
        return rules.fault("exceeds max_speed ", robot.max_speed, " by ", speed - robot.max_speed,
                           " at step ", step);
      }
      if (step > 0 && std::abs(speed - before) > most_change) {
        return rules.fault("exceeds max_accel ", robot.max_accel, " by ",
                           std::abs(speed - before) / dt - robot.max_accel, " at step ", step - 1);
      }
      before = speed;
    }
  }
};

}  // namespace

const RobotModel& unicycle_model() {
  static const UnicycleModel model;
  return model;
}

}  // namespace ccmrmp
