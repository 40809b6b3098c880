#include <Eigen/QR>
#include <mutex>

#include "ccmrmp/belief/require.hpp"
#include "ccmrmp/models/braking.hpp"
#include "ccmrmp/models/dynamics.hpp"
#include "ccmrmp/models/linear_gaussian.hpp"
#include "ccmrmp/models/speed_profile.hpp"

namespace ccmrmp {
namespace {

using Eigen::MatrixXd;
using Vector = Eigen::Matrix<double, Eigen::Dynamic, 1, 0, kMaxStates, 1>;

MatrixXd least_norm_solution(const MatrixXd& a, const MatrixXd& b) {
  return a.completeOrthogonalDecomposition().solve(b);
}

/// x⁺ = A x + B u with bounded inputs, steered as a reference governor does: a reference point moves like a
/// single integrator, slowly enough that the robot's own gain follows it within the limits. A robot that
/// starts in motion first brakes, with the reference where it will stop. The search state is (x, reference,
/// steps of braking left, the braking's costate).
class Linear final : public Dynamics {
 public:
  Linear(const Robot& robot, double dt, double scale, double pace)
      : Dynamics(robot.model->dim, dt),
        model_(robot.model),
        n_(model_->states()),
        limits_(robot.max_control * kInsideLimit),
        scale_(scale) {
    find_rest_states();
    find_top_speed(pace);
    find_landings();
  }

  [[nodiscard]] int size() const override { return 2 * n_ + dim_ + 1; }
  [[nodiscard]] std::vector<double> start(const Robot& robot) const override {
    std::vector<double> state(robot.start.begin(), robot.start.end());
    state.resize(size());
    std::copy_n(state.begin(), dim_, state.begin() + n_);
    if (is_at_rest(state.data())) return state;
    const std::optional<Braking::Schedule> schedule = braking().plan(robot.start);
    if (!schedule) return state;
    state[n_ + dim_] = schedule->steps;
    std::ranges::copy(schedule->costate, state.end() - n_);
    Motion motion;
    begin(state.data(), motion);
    while (braking_left(motion.last_state()) > 0) brake(motion);
    std::copy_n(motion.last_state(), dim_, state.begin() + n_);
    return state;
  }

  void drive(const Maneuver& maneuver, Motion& motion) const override {
    Vector control(limits_.size());
    Random random(maneuver.seed);
    for (int i = 0; i < control.size(); ++i) control[i] = random.uniform(-limits_[i], limits_[i]);
    for (int step = 0; step < maneuver.steps; ++step) {
      Vec3 reference = stopping_point(motion.last_state());
      if (maneuver.kind == Maneuver::Kind::push) {
        advance(control, motion.positions.back(), motion);
        continue;
      }
      if (braking_left(motion.last_state()) > 0) {
        brake(motion);
        continue;
      }
      const double most = maneuver.pace * stride();
      reference += maneuver.kind == Maneuver::Kind::cruise ? Vec3(most * maneuver.aim)
                                                           : limited(maneuver.aim - reference, most);
      follow(reference, motion);
    }
  }

  bool arrive(const Vec3& spot, double precision, Motion& motion) const override {
    while (braking_left(motion.last_state()) > 0) brake(motion);
    if (is_at_rest(motion.last_state()) && (motion.positions.back() - spot).norm() <= precision) return true;
    const int travel = whole_steps(cruise_steps(spot - stopping_point(motion.last_state())));
    if (travel > kMaxSteps) return false;
    drive({Maneuver::Kind::approach, travel, spot}, motion);
    for (int step = 0; step < 20 + 10 * lag_steps_; ++step) {
      if (land(spot, motion)) return true;
      follow(spot, motion);
    }
    return false;
  }

  [[nodiscard]] Vec3 stopping_point(const double* state) const override { return position(state + n_); }
  [[nodiscard]] Vec3 velocity(const double* state) const override {
    return (stopping_point(state) - position(state)) / (lag_steps_ * dt_);
  }
  [[nodiscard]] std::uint32_t gait(const double* state) const override {
    const Vec3 lead =
        (stopping_point(state) - position(state)) / std::max(0.5 * scale_, lag_steps_ * stride() / 2);
    std::uint32_t bins = 0;
    for (const double share : lead)
      bins = 16 * bins + static_cast<std::uint32_t>(8.5 + std::clamp(share, -7.0, 7.0));
    return bins + (static_cast<std::uint32_t>(braking_left(state)) << 12U);
  }
  [[nodiscard]] double top_speed() const override { return top_; }
  [[nodiscard]] double steps_to_go(const double* state, const Vec3& direction,
                                   double distance) const override {
    return cruise_steps(position(state) + direction * distance - stopping_point(state)) + lag_steps_ +
           braking_left(state);
  }
  /// Nothing cheap bounds the speed of every linear model.
  [[nodiscard]] double least_steps(const double* state, const Vec3& center, double radius) const override {
    return (center - position(state)).norm() > radius ? 1 : 0;
  }
  [[nodiscard]] int maneuver_steps(double distance) const override {
    return whole_steps(distance / stride());
  }

 private:
  /// The controls, stacked, that take an error from a rest state to zero are `controls` times that error.
  struct Landing {
    int steps;
    MatrixXd controls, residual;
  };

  static Vec3 limited(const Vec3& move, double most) {
    const double length = move.norm();
    return length > most ? Vec3(move * (most / length)) : move;
  }

  [[nodiscard]] bool is_at_rest(const double* state) const {
    double squared = 0;
    for (int i = 0; i < n_; ++i) {
      double drift = 0;
      for (int j = 0; j < n_; ++j) drift += (model_->A(i, j) - (i == j ? 1 : 0)) * state[j];
      squared += drift * drift;
    }
    return std::sqrt(squared) <= 1e-13 * scale_;
  }

  [[nodiscard]] int braking_left(const double* state) const { return static_cast<int>(state[n_ + dim_]); }

  /// Made on first use, which for a slowed copy of a robot's dynamics is not in `start`.
  [[nodiscard]] Braking& braking() const {
    std::call_once(braking_made_, [&] { braking_ = std::make_unique<Braking>(*model_, limits_); });
    return *braking_;
  }

  void brake(Motion& motion) const {
    const int left = braking_left(motion.last_state());
    const Vector costate = Eigen::Map<const Vector>(motion.last_state() + size() - n_, n_);
    Vector control = limits_;
    for (int i = 0; i < control.size(); ++i) control[i] *= braking().share(costate.data(), left, i);
    advance(control, stopping_point(motion.last_state()), motion);
    motion.states.end()[-n_ - 1] = left - 1;
    std::ranges::copy(costate, motion.states.end() - n_);
  }

  /// Solves A x = x with the position given.
  void find_rest_states() {
    MatrixXd equations(n_ + dim_, n_);
    equations << model_->A - MatrixXd::Identity(n_, n_), MatrixXd::Identity(dim_, n_);
    MatrixXd wanted = MatrixXd::Zero(n_ + dim_, dim_);
    wanted.bottomRows(dim_).setIdentity();
    rest_ = least_norm_solution(equations, wanted);
    // Rounding here would grow with the distance from the origin.
    rest_ = rest_.unaryExpr([](double x) { return std::abs(x - std::round(x)) < 1e-11 ? std::round(x) : x; });
  }

  /// The summed response of each input to a step of the reference bounds it for any reference at unit speed.
  void find_top_speed(double pace) {
    const MatrixXd closed = model_->A - model_->B.lazyProduct(model_->gain);
    MatrixXd error = rest_;
    Eigen::VectorXd effort = Eigen::VectorXd::Zero(limits_.size());
    MatrixXd lag = MatrixXd::Zero(dim_, dim_);
    for (int step = 0; step < 20'000 && error.norm() > 1e-4 * rest_.norm(); ++step) {
      effort += model_->gain.lazyProduct(error).rowwise().norm();
      lag += error.topRows(dim_);
      error = closed.lazyProduct(error).eval();
    }
    lag_steps_ = std::max(1.0, lag.rowwise().norm().maxCoeff());
    double most = 3 * scale_ / lag_steps_;  // or it would cut corners by more than it can be steered
    for (int i = 0; i < effort.size(); ++i) {
      if (effort[i] > 0 && limits_[i] > 0) most = std::min(most, limits_[i] / effort[i]);
    }
    top_ = pace * most / dt_;
  }

  void find_landings() {
    constexpr int kLongest = 128;
    const auto inputs = limits_.size();
    for (int steps = 1; steps <= kLongest; steps += 1 + steps / 2) {
      MatrixXd reach(n_, steps * inputs);
      MatrixXd power = MatrixXd::Identity(n_, n_);
      for (int step = steps - 1; step >= 0; --step) {
        reach.middleCols(step * inputs, inputs) = power.lazyProduct(model_->B) * limits_.asDiagonal();
        power = model_->A.lazyProduct(power).eval();
      }
      const MatrixXd shares = least_norm_solution(reach, -power);
      landings_.push_back({steps, shares, power + reach.lazyProduct(shares)});
    }
  }

  /// Ends the motion exactly at rest with the fewest steps of least effort that stay within the limits.
  bool land(const Vec3& spot, Motion& motion) const {
    const Vector error =
        Eigen::Map<const Vector>(motion.last_state(), n_) - rest_.lazyProduct(spot.head(dim_));
    for (const Landing& landing : landings_) {
      if (landing.residual.lazyProduct(error).norm() > 1e-12 * scale_) continue;
      if (landing.controls.lazyProduct(error).cwiseAbs().maxCoeff() > 1) continue;
      const auto inputs = limits_.size();
      for (int step = 0; step < landing.steps; ++step) {
        advance(landing.controls.middleRows(step * inputs, inputs).lazyProduct(error).cwiseProduct(limits_),
                spot, motion);
      }
      const Vector state = Eigen::Map<const Vector>(motion.last_state(), n_);
      return (model_->A.lazyProduct(state) - state).norm() <= 1e-10 * scale_ + 1e-15 * state.norm();
    }
    return false;
  }

  void follow(const Vec3& reference, Motion& motion) const {
    const Vector error =
        rest_.lazyProduct(reference.head(dim_)) - Eigen::Map<const Vector>(motion.last_state(), n_);
    advance(model_->gain.lazyProduct(error).cwiseMax(-limits_).cwiseMin(limits_), reference, motion);
  }

  void advance(const Vector& control, Vec3 reference, Motion& motion) const {
    const Vector next = model_->A.lazyProduct(Eigen::Map<const Vector>(motion.last_state(), n_)) +
                        model_->B.lazyProduct(control);
    motion.states.insert(motion.states.end(), next.data(), next.data() + n_);
    motion.states.insert(motion.states.end(), reference.data(), reference.data() + dim_);
    motion.states.resize(motion.states.size() + 1 + n_);
    motion.controls.insert(motion.controls.end(), control.data(), control.data() + control.size());
    motion.positions.push_back(position(next.data()));
  }

  std::shared_ptr<const LinearModel> model_;
  int n_;
  Eigen::VectorXd limits_;
  double scale_;
  MatrixXd rest_;  ///< times a position: the state at rest there
  double top_ = 0, lag_steps_ = 1;
  std::vector<Landing> landings_;
  mutable std::once_flag braking_made_;
  mutable std::unique_ptr<Braking> braking_;
};

class UserLinearModel final : public LinearGaussianModel {
 public:
  UserLinearModel() : LinearGaussianModel(ModelTraits{}) {}

  void validate(const Robot& robot, const Problem& problem) const override {
    LinearGaussianModel::validate(robot, problem);
    require(robot.max_control.size() == robot.model->inputs(), "max_control has ", robot.max_control.size(),
            " numbers, but the model has ", robot.model->inputs(), " inputs");
    for (const double limit : robot.max_control) require_positive("max_control", limit);
  }
  [[nodiscard]] Eigen::VectorXd input_limits(const Robot& robot) const override { return robot.max_control; }
  void scale_input_limits(Robot& robot, const Eigen::VectorXd& shares) const override {
    robot.max_control.array() *= shares.array();
  }

  [[nodiscard]] std::unique_ptr<Dynamics> steering(const Robot& robot, double dt, double scale,
                                                   double pace) const override {
    return std::make_unique<Linear>(robot, dt, scale, pace);
  }

 private:
  void check_limits(LinearMotionRules& rules) const override {
    const Eigen::VectorXd& limits = rules.robot().max_control;
    for (int input = 0; input < limits.size(); ++input)
      rules.check_control("max_control", limits[input], 1, input);
  }
};

}  // namespace

const RobotModel& linear_model() {
  static const UserLinearModel model;
  return model;
}

}  // namespace ccmrmp
