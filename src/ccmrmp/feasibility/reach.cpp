#include "ccmrmp/feasibility/reach.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "ccmrmp/belief/horizon.hpp"
#include "ccmrmp/belief/position.hpp"
#include "ccmrmp/risk/normal.hpp"

namespace ccmrmp {
namespace {

constexpr double kLimitTolerance = 1e-8;  // several times that of the motion rules

}  // namespace

Reach::Reach(const Problem& problem, const Robot& robot)
    : robot_(&robot),
      traits_(model_of(robot)),
      dt_(problem.dt),
      start_(position_of(robot.start.data(), problem.workspace.dim)) {
  const Workspace& space = problem.workspace;
  const double rounding =
      64 * std::numeric_limits<double>::epsilon() * space.high.cwiseMax(-space.low).maxCoeff();
  drift_ = kLimitTolerance * robot.radius + rounding;
  top_ = robot.max_speed * (1 + kLimitTolerance) + drift_ / dt_;
  accel_ = robot.max_accel * (1 + kLimitTolerance) + (kLimitTolerance * top_ + rounding / dt_) / dt_;
  if (traits_.order == 2) velocity_ = position_of(&robot.start[space.dim], space.dim);
}

/// The norm in which the limits hold.
double Reach::norm(const Vec3& vector) const {
  return traits_.has_heading ? vector.norm() : vector.cwiseAbs().maxCoeff();
}

int Reach::whole_steps(double seconds) const {
  return static_cast<int>(std::ceil(std::clamp(seconds / dt_ * (1 - 1e-6) - 1e-6, 0.0, 2.0 * kMaxSteps)));
}

/// Full acceleration, top speed and full braking, in continuous time. The drift acts as that much more speed.
double Reach::seconds_to_rest(double speed, double distance) const {
  if (traits_.order == 1) return distance / top_;
  const double braking = speed * speed / (2 * accel_);
  if (speed >= 0 && distance <= braking) return speed / accel_;
  const auto seconds = [&](double length) {
    const double peak = std::min(top_, std::sqrt(accel_ * (length + braking)));
    const double cruising = peak > 0 ? (length + braking - peak * peak / accel_) / peak : 0;
    return (2 * peak - speed) / accel_ + cruising;
  };
  const double driven = distance - drift_ * (1 + seconds(distance) / dt_);
  return driven > (speed > 0 ? braking : 0) ? seconds(driven) : std::abs(speed) / accel_;
}

int Reach::steps_to_rest_in(const Sphere& ball) const {
  const Vec3 offset = ball.center - start_;
  const double radius = ball.radius + drift_;
  if (traits_.order == 0) return offset.norm() > radius * (1 + 1e-6) ? 1 : 0;
  if (traits_.has_heading) return steps_to_rest_after(offset.norm() - radius);
  double seconds = 0;
  for (int axis = 0; axis < 3; ++axis) {
    const double toward = offset[axis] < 0 ? -velocity_[axis] : velocity_[axis];
    seconds = std::max(seconds, seconds_to_rest(toward, std::max(0.0, std::abs(offset[axis]) - radius)));
  }
  return whole_steps(seconds);
}

int Reach::steps_to_rest_after(double length) const {
  if (traits_.order == 0) return 0;
  return whole_steps(seconds_to_rest(norm(velocity_), std::max(0.0, length - drift_)));
}

int Reach::first_step_in(const Sphere& ball) const {
  const double distance = norm(ball.center - start_) - ball.radius - drift_;
  if (traits_.order == 0 || distance <= 0) return 0;
  double seconds = distance / top_;
  if (traits_.order == 2) {
    const double speed = norm(velocity_) + drift_ / dt_;
    seconds = std::max(seconds, (std::sqrt(speed * speed + 2 * accel_ * distance) - speed) / accel_);
  }
  return std::max(0, whole_steps(seconds) - 1);
}

std::vector<double> Reach::farthest_along(const Vec3& direction, int steps) const {
  std::vector<double> farthest = {drift_};
  if (traits_.has_heading) {
    const Vec3 forward(std::cos(robot_->heading), std::sin(robot_->heading), 0);
    const double angle = std::atan2(std::abs(cross(forward, direction)), forward.dot(direction));
    const auto fastest = [&](int step) {
      const double turned = (robot_->max_turn_rate * dt_ + kLimitTolerance) * step + kLimitTolerance;
      const double share = std::cos(std::max(0.0, angle - turned)), change = accel_ * dt_ * step;
      return share * std::clamp(velocity_.norm() + (share > 0 ? change : -change), 0.0, top_);
    };
    for (int step = 1; step <= steps; ++step)
      farthest.push_back(farthest.back() + dt_ * (fastest(step - 1) + fastest(step)) / 2 + drift_);
    return farthest;
  }
  // The support function of the reachable set of a linear system with bounded inputs.
  const LinearModel& model = *robot_->model;
  Eigen::VectorXd limits = model_of(*robot_).input_limits(*robot_) * (1 + kLimitTolerance);
  if (traits_.order > 0) limits.setConstant(model.inputs(), traits_.order == 1 ? top_ : accel_);
  Eigen::RowVectorXd costate = Eigen::RowVectorXd::Zero(model.states());
  std::copy_n(direction.begin(), model.dim, costate.begin());
  double steered = drift_ - direction.dot(start_);
  for (int step = 1; step <= steps; ++step) {
    steered += costate.lazyProduct(model.B).cwiseAbs().dot(limits) + drift_;
    costate = costate.lazyProduct(model.A).eval();
    farthest.push_back(costate.dot(robot_->start) + steered);
  }
  return farthest;
}

/// From d radii away, the chance of being in the goal is at most that of being in the slab about it. That is
/// greatest for the variance 2 d / ln((d + 1) / (d - 1)), and falls as d grows.
double goal_radii(double p_safe) {
  if (p_safe >= 0.5) return 1;
  double near = 1, far = 1 + 0.5 / p_safe;
  for (int halving = 0; halving < 24; ++halving) {
    const double d = (near + far) / 2, deviation = std::sqrt(2 * d / std::log1p(2 / (d - 1)));
    const double best = normal_tail((d - 1) / deviation) - normal_tail((d + 1) / deviation);
    (best + 1e-12 < p_safe ? far : near) = d;
  }
  return far;
}

int least_horizon(const Problem& problem) {
  const double radii = goal_radii(problem.p_safe);
  int steps = traffic_horizon(problem);
  for (const Robot& robot : problem.robots)
    steps = std::max(steps, Reach(problem, robot).steps_to_rest_in({robot.goal, radii * robot.goal_radius}));

  return steps;
}

}  // namespace ccmrmp
