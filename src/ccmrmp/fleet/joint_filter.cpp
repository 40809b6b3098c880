#include "ccmrmp/fleet/joint_filter.hpp"

namespace ccmrmp::fleet {
namespace {

Eigen::VectorXd unmixed(const FilterModel& filter, std::span<const double> reading) {
  return filter.unmix.lazyProduct(Eigen::Map<const Eigen::VectorXd>(reading.data(), std::ssize(reading)));
}

}  // namespace

JointFilter::JointFilter(const Problem& problem, std::span<const int> robots) {
  int states = 0;
  for (const int robot : robots) {
    const LinearModel& model = *problem.robots[robot].model;
    members_.push_back({FilterModel(model), model.B, states});
    states += model.states();
  }
  mean_ = scale_ = Eigen::VectorXd::Zero(states);
  covariance_ = Eigen::MatrixXd::Zero(states, states);
  for (std::size_t member = 0; member < robots.size(); ++member) {
    const auto& [filter, input, offset] = members_[member];
    mean_.segment(offset, filter.states()) = problem.robots[robots[member]].start;
    covariance_.block(offset, offset, filter.states(), filter.states()) = filter.start_cov;
  }
}

Eigen::VectorXd JointFilter::mean(int member) const {
  return mean_.segment(members_[member].offset, members_[member].filter.states());
}

double JointFilter::variance(int member, int first, int count) const {
  return covariance_.diagonal().segment(members_[member].offset + first, count).sum();
}

bool JointFilter::is_outlier(int member, std::span<const double> reading, double deviations,
                             double least) const {
  const auto& [filter, input, offset] = members_[member];
  const Eigen::VectorXd values = unmixed(filter, reading), own = mean(member);
  const Eigen::MatrixXd covariance = covariance_.block(offset, offset, filter.states(), filter.states());
  for (int r = 0; r < filter.readings(); ++r) {
    const Eigen::VectorXd sensor = filter.sensor.col(r), cross = covariance.lazyProduct(sensor);
    const double deviation = std::sqrt(std::max(0.0, sensor.dot(cross) + filter.reading_noise[r]));
    if (std::abs(values[r] - sensor.dot(own)) > std::max(deviations * deviation, least)) return true;
  }
  return false;
}

void JointFilter::predict(int member, const Eigen::VectorXd& input) {
  const auto& [filter, effect, offset] = members_[member];
  const int n = filter.states();
  const Eigen::VectorXd before = mean(member), variances = covariance_.diagonal().segment(offset, n);
  mean_.segment(offset, n) = filter.A.lazyProduct(before) + effect.lazyProduct(input);
  scale_.segment(offset, n) = filter.A.cwiseAbs2().lazyProduct(variances) + filter.Q.diagonal();
  Eigen::MatrixXd rows = filter.A.lazyProduct(covariance_.middleRows(offset, n));
  const Eigen::MatrixXd own = rows.middleCols(offset, n).lazyProduct(filter.A.transpose()) + filter.Q;
  rows.middleCols(offset, n) = (own + own.transpose()) / 2;
  covariance_.middleRows(offset, n) = rows;
  covariance_.middleCols(offset, n) = rows.transpose();
  for (int i = offset; i < offset + n; ++i) covariance_(i, i) += kLoading * scale_[i];
}

void JointFilter::condition(const Eigen::VectorXd& cross, double variance, double innovation) {
  variance += kLeastReadingNoise;
  mean_ += (cross / variance) * innovation;
  covariance_ -= cross.lazyProduct(cross.transpose()) / variance;
}

void JointFilter::correct(int member, std::span<const double> reading) {
  const auto& [filter, input, offset] = members_[member];
  const int n = filter.states();
  const Eigen::VectorXd values = unmixed(filter, reading);
  for (int r = 0; r < filter.readings(); ++r) {
    const Eigen::VectorXd sensor = filter.sensor.col(r);
    const Eigen::VectorXd cross = covariance_.middleCols(offset, n).lazyProduct(sensor);
    const double noise =
        filter.reading_noise[r] + kLoading * sensor.cwiseAbs2().dot(scale_.segment(offset, n));
    condition(cross, sensor.dot(cross.segment(offset, n)) + noise,
              values[r] - sensor.dot(mean_.segment(offset, n)));
  }
}

void JointFilter::correct(int first, int second, std::span<const double> offset, double variance) {
  for (int axis = 0; axis < std::ssize(offset); ++axis) {
    const int a = members_[first].offset + axis, b = members_[second].offset + axis;
    const Eigen::VectorXd cross = covariance_.col(a) - covariance_.col(b);
    condition(cross, cross[a] - cross[b] + variance + kLoading * (scale_[a] + scale_[b]),
              offset[axis] - (mean_[a] - mean_[b]));
  }
}

void JointFilter::set_at_rest(int member) {
  const auto& [filter, input, offset] = members_[member];
  for (int i = filter.dim; i < filter.states(); ++i) mean_[offset + i] = 0;
}

void JointFilter::inflate(int member, int count, double variance) {
  const int offset = members_[member].offset;
  for (int i = offset; i < offset + count; ++i) covariance_(i, i) += variance;
}

void JointFilter::archive(Archive& archive) {
  archive.fixed(std::span(mean_.data(), mean_.size()));
  archive.fixed(std::span(covariance_.data(), covariance_.size()));
}

}  // namespace ccmrmp::fleet
