#include "ccmrmp/execution/executor.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "ccmrmp/base/invalid_input.hpp"
#include "ccmrmp/belief/plan_fit.hpp"
#include "ccmrmp/belief/validate.hpp"

namespace ccmrmp {
namespace {

using Eigen::Vector2d;

Vector2d along(double heading) { return {std::cos(heading), std::sin(heading)}; }

double wrapped(double angle) { return std::remainder(angle, 2 * std::numbers::pi); }

/// `velocity` or its opposite, whichever points the way of `forward`. Feedback may ask a robot to back up.
Vector2d facing(const Vector2d& velocity, const Vector2d& forward) {
  return velocity.dot(forward) < 0 ? Vector2d(-velocity) : velocity;
}

}  // namespace

Executor::Executor(Robot robot, Trajectory path, double dt, double most_turn_rate)
    : robot_(std::move(robot)),
      path_(std::move(path)),
      dt_(dt),
      most_turn_rate_(most_turn_rate),
      filter_(*robot_.model),
      mean_(robot_.start),
      covariance_(filter_.start_cov),
      heading_(robot_.heading) {
  if (const std::string fault = misfit(robot_, path_, kMaxSteps); !fault.empty()) {
    throw InvalidInput(message("robot '", robot_.name, "' ", fault));
  }
  if (!(most_turn_rate > 0)) throw InvalidInput("the executor's turn rate limit must be positive");
  std::ranges::sort(path_.fixes);
  decide();
}

void Executor::advance(const std::optional<Eigen::VectorXd>& measurement, std::optional<double> heading) {
  if (measurement && measurement->size() != filter_.readings()) {
    throw InvalidInput(message("the measurement has ", measurement->size(), " numbers, but robot '",
                               robot_.name, "' measures ", filter_.readings()));
  }
  if ((measurement && !bounded(*measurement)) || !std::isfinite(heading.value_or(0))) {
    throw InvalidInput("the measurement and the heading must be finite");
  }
  if (step_ < std::numeric_limits<int>::max()) ++step_;
  mean_ = (filter_.A.lazyProduct(mean_) + robot_.model->B.lazyProduct(input_)).eval();
  const Eigen::VectorXd scale =
      filter_.A.cwiseAbs2().lazyProduct(covariance_.diagonal()) + filter_.Q.diagonal();
  const Eigen::MatrixXd half = filter_.A.lazyProduct(covariance_);
  const Eigen::MatrixXd predicted = half.lazyProduct(filter_.A.transpose()) + filter_.Q;
  covariance_ = (predicted + predicted.transpose()) / 2;
  covariance_.diagonal() += kLoading * scale;
  if (measurement && (!robot_.sensing || std::ranges::binary_search(path_.fixes, step_)))
    correct(*measurement, scale);
  if (robot_.kind == ModelKind::unicycle) {
    heading_ = wrapped(heading.value_or(heading_ + command_[1] * dt_));
    if (!heading) reckon_heading();
  }
  decide();
}

void Executor::correct(const Eigen::VectorXd& measurement, const Eigen::VectorXd& scale) {
  const Eigen::VectorXd readings = filter_.unmix.lazyProduct(measurement);
  for (int r = 0; r < filter_.readings(); ++r) {
    const Eigen::VectorXd sensor = filter_.sensor.col(r), cross = covariance_.lazyProduct(sensor);
    const double variance = sensor.dot(cross) + filter_.reading_noise[r] +
                            kLoading * sensor.cwiseAbs2().dot(scale) + kLeastReadingNoise;
    mean_ += (cross / variance) * (readings[r] - sensor.dot(mean_));
    covariance_ -= cross.lazyProduct(cross.transpose()) / variance;
  }
}

/// Below this speed, the direction of the estimated velocity says little.
double Executor::speed_doubt() const {
  return std::sqrt(covariance_(2, 2) + covariance_(3, 3)) + 1e-6 * robot_.max_accel * dt_;
}

void Executor::reckon_heading() {
  const Vector2d velocity = facing(mean_.tail<2>(), along(heading_));
  if (velocity.norm() > 3 * speed_doubt()) heading_ = std::atan2(velocity.y(), velocity.x());
}

void Executor::decide() {
  const Eigen::Index length = path_.controls.rows(), now = std::min<Eigen::Index>(step_, length);
  const Eigen::VectorXd error = mean_ - path_.states.row(now).transpose();
  input_ = -path_.gain.lazyProduct(error);
  if (now < length) input_ += path_.controls.row(now).transpose();
  command_ = input_;
  if (robot_.kind == ModelKind::unicycle) steer();
}

// Feedback linearisation divides by the speed. This instead aims at the velocity wanted after the step, and
// where that is too slow to have a direction, leans on the planned heading, or at the end on the present one.
void Executor::steer() {
  const Vector2d velocity = mean_.tail<2>(), wanted = velocity + dt_ * input_.head<2>();
  const bool under_way = step_ < path_.controls.rows();
  const Vector2d usual = along(under_way ? path_.headings[step_ + 1] : heading_);
  const double planned_speed = under_way ? path_.states.row(step_ + 1).tail<2>().norm() : 0;
  const Vector2d aim = facing(wanted, usual) + std::max(0.0, speed_doubt() - planned_speed) * usual;
  const double turn = aim.isZero(0) ? 0 : wrapped(std::atan2(aim.y(), aim.x()) - heading_);
  const double rate = std::clamp(turn / dt_, -most_turn_rate_, most_turn_rate_);
  const Vector2d forward = along(heading_ + rate * dt_);
  const double speed = wanted.dot(forward);
  command_ = Vector2d((speed - velocity.dot(along(heading_))) / dt_, rate);
  input_ = (speed * forward - velocity) / dt_;
}

Eigen::VectorXd Executor::admissible_state() const {
  Eigen::VectorXd state = mean_;
  const double most = robot_.max_speed;
  if (robot_.kind == ModelKind::unicycle) {
    state.tail<2>() = std::clamp(along(heading_).dot(mean_.tail<2>()), 0.0, most) * along(heading_);
  } else if (robot_.kind == ModelKind::double_integrator) {
    state.tail(filter_.dim) = mean_.tail(filter_.dim).cwiseMax(-most).cwiseMin(most);
  }
  return state;
}

}  // namespace ccmrmp
