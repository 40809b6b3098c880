#include "ccmrmp/models/linear_controller.hpp"

#include <algorithm>

#include "ccmrmp/models/robot_model.hpp"

namespace ccmrmp {

LinearController::LinearController(Robot robot, Trajectory path)
    : robot_(std::move(robot)),
      path_(std::move(path)),
      filter_(*robot_.model),
      mean_(robot_.start),
      covariance_(filter_.start_cov) {
  std::ranges::sort(path_.fixes);
  decide(0);
}

void LinearController::advance(int step, const std::optional<Eigen::VectorXd>& measurement,
                               std::optional<double> /*heading*/) {
  estimate(step, measurement);
  decide(step);
}

void LinearController::estimate(int step, const std::optional<Eigen::VectorXd>& measurement) {
  mean_ = (filter_.A.lazyProduct(mean_) + robot_.model->B.lazyProduct(input_)).eval();
  const Eigen::VectorXd scale =
      filter_.A.cwiseAbs2().lazyProduct(covariance_.diagonal()) + filter_.Q.diagonal();
  const Eigen::MatrixXd half = filter_.A.lazyProduct(covariance_);
  const Eigen::MatrixXd predicted = half.lazyProduct(filter_.A.transpose()) + filter_.Q;
  covariance_ = (predicted + predicted.transpose()) / 2;
  covariance_.diagonal() += kLoading * scale;
  if (measurement && (!robot_.sensing || std::ranges::binary_search(path_.fixes, step)))
    correct(*measurement, scale);
}

void LinearController::correct(const Eigen::VectorXd& measurement, const Eigen::VectorXd& scale) {
  const Eigen::VectorXd readings = filter_.unmix.lazyProduct(measurement);
  for (int r = 0; r < filter_.readings(); ++r) {
    const Eigen::VectorXd sensor = filter_.sensor.col(r), cross = covariance_.lazyProduct(sensor);
    const double variance = sensor.dot(cross) + filter_.reading_noise[r] +
                            kLoading * sensor.cwiseAbs2().dot(scale) + kLeastReadingNoise;
    mean_ += (cross / variance) * (readings[r] - sensor.dot(mean_));
    covariance_ -= cross.lazyProduct(cross.transpose()) / variance;
  }
}

void LinearController::decide(int step) {
  const Eigen::Index length = path_.controls.rows(), now = std::min<Eigen::Index>(step, length);
  const Eigen::VectorXd error = mean_ - path_.states.row(now).transpose();
  input_ = -path_.gain.lazyProduct(error);
  if (now < length) input_ += path_.controls.row(now).transpose();
  if (!robot_.clipped) return;
  const Eigen::VectorXd limits = model_of(robot_).input_limits(robot_);
  input_ = input_.cwiseMax(-limits).cwiseMin(limits);
}

Eigen::VectorXd LinearController::admissible_state() const {
  Eigen::VectorXd state = mean_;
  if (model_of(robot_).order == 2) {
    state.tail(filter_.dim) = mean_.tail(filter_.dim).cwiseMax(-robot_.max_speed).cwiseMin(robot_.max_speed);
  }
  return state;
}

}  // namespace ccmrmp
