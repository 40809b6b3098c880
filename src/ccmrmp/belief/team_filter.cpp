#include "ccmrmp/belief/team_filter.hpp"

#include <algorithm>

namespace ccmrmp {
namespace {

TeamModel stack(const Problem& problem, const std::vector<int>& members) {
  std::vector<const LinearModel*> models;
  models.reserve(members.size());
  for (const int robot : members) models.push_back(problem.robots[robot].model.get());
  return {models, problem.cooperation ? problem.cooperation->deviation : 0};
}

void add_scaled(const double* from, double factor, int count, double* to) {
  for (int i = 0; i < count; ++i) to[i] += factor * from[i];
}

}  // namespace

TeamFilter::TeamFilter(const Problem& problem, const std::vector<int>& members)
    : TeamFilter(stack(problem, members)) {}

TeamFilter::TeamFilter(TeamModel model) : model_(std::move(model)) {
  const auto place = [](const Eigen::MatrixXd& block, int offset, std::vector<Entry>& entries) {
    for (int i = 0; i < block.rows(); ++i) {
      for (int j = 0; j < block.cols(); ++j) {
        if (block(i, j) != 0) entries.push_back({offset + i, offset + j, block(i, j)});
      }
    }
  };
  for (std::size_t member = 0; member < model_.blocks.size(); ++member) {
    place(model_.blocks[member].A, model_.offsets[member], open_loop_);
    place(model_.blocks[member].closed_loop, model_.offsets[member], closed_loop_);
    place(model_.blocks[member].Q, model_.offsets[member], noise_);
  }
}

void TeamFilter::start(double* to) const {
  std::fill_n(to, size(), 0.0);
  Eigen::Map<Eigen::MatrixXd> sigma(to, model_.states, model_.states);
  for (std::size_t member = 0; member < model_.blocks.size(); ++member) {
    const int offset = model_.offsets[member], states = model_.blocks[member].states();
    sigma.block(offset, offset, states, states) = model_.blocks[member].start_cov;
  }
}

/// to = motion · from · motionᵀ, exactly symmetric. `scale` is its diagonal if `from` were diagonal.
void TeamFilter::carry(const std::vector<Entry>& motion, const double* from, double* to, double* scale,
                       double* scratch) const {
  const int n = model_.states;
  std::fill_n(scale, n, 0.0);
  for (const auto& [row, column, value] : motion) scale[row] += value * value * from[column * (n + 1)];
  std::fill_n(scratch, n * n, 0.0);
  for (const Entry& entry : motion)
    add_scaled(&from[entry.column * n], entry.value, n, &scratch[entry.row * n]);
  std::fill_n(to, n * n, 0.0);
  for (const auto& [row, column, value] : motion) {
    for (int i = 0; i <= row; ++i) to[row * n + i] += value * scratch[i * n + column];
  }
  for (int j = 0; j < n; ++j) {
    for (int i = 0; i < j; ++i) to[i * n + j] = to[j * n + i];
  }
}

/// The update by one reading, whose covariance with the state is `cross`.
void TeamFilter::condition(const double* cross, double variance, double scale, double* sigma) const {
  const int n = model_.states;
  const double weight = 1 / (variance + kLoading * scale + kLeastReadingNoise);
  for (int j = 0; j < n; ++j) {
    if (cross[j] != 0) add_scaled(cross, -cross[j] * weight, n, &sigma[j * n]);
  }
}

void TeamFilter::advance(const double* from, std::span<const std::uint8_t> fixes,
                         std::span<const std::pair<int, int>> links, double* to) const {
  const int n = model_.states;
  thread_local std::vector<double> memory;
  memory.resize(std::max<std::size_t>(memory.size(), n * n + 2 * n));
  double* const predicted = memory.data();
  double* const cross = &predicted[n * n];
  double* const scales = &cross[n];
  double* const sigma = to;
  double* const lambda = &to[n * n];
  carry(closed_loop_, &from[n * n], lambda, scales, predicted);
  for (int i = 0; i < n; ++i) lambda[i * (n + 1)] += kLoading * scales[i];
  carry(open_loop_, from, sigma, scales, predicted);
  for (const auto& [row, column, value] : noise_) {
    sigma[column * n + row] += value;
    if (row == column) scales[row] += value;
  }
  for (int i = 0; i < n; ++i) sigma[i * (n + 1)] += kLoading * scales[i];
  std::copy_n(sigma, n * n, predicted);
  for (std::size_t member = 0; member < fixes.size(); ++member) {
    const FilterModel& block = model_.blocks[member];
    const int offset = model_.offsets[member];
    for (int r = 0; fixes[member] != 0 && r < block.readings(); ++r) {
      std::fill_n(cross, n, 0.0);
      double variance = block.reading_noise[r], scale = 0;
      for (int s = 0; s < block.states(); ++s) {
        const double weight = block.sensor(s, r);
        if (weight != 0) add_scaled(&sigma[(offset + s) * n], weight, n, cross);
        scale += weight * weight * scales[offset + s];
      }
      for (int s = 0; s < block.states(); ++s) variance += block.sensor(s, r) * cross[offset + s];
      condition(cross, variance, scale, sigma);
    }
  }
  for (const auto& [first, second] : links) {
    for (int axis = 0; axis < model_.axes; ++axis) {
      const int a = model_.offsets[first] + axis, b = model_.offsets[second] + axis;
      for (int i = 0; i < n; ++i) cross[i] = sigma[a * n + i] - sigma[b * n + i];
      condition(cross, cross[a] - cross[b] + model_.link_noise, scales[a] + scales[b], sigma);
    }
  }
  for (int i = 0; i < n * n; ++i) lambda[i] += predicted[i] - sigma[i];
}

/// The symmetric part of the covariance between two members' positions.
Mat3 TeamFilter::position_block(const double* covariance, int a, int b) const {
  const int n = model_.states;
  Mat3 block = Mat3::Zero();
  for (int j = 0; j < model_.axes; ++j) {
    for (int i = 0; i < model_.axes; ++i) {
      const int entry = (model_.offsets[b] + j) * n + model_.offsets[a] + i;
      block(i, j) = covariance[entry] + covariance[n * n + entry];
    }
  }
  for (int axis = model_.axes; axis < model_.dim; ++axis) block(axis, axis) = block(0, 0);
  return (block + block.transpose()) / 2;
}

/// The symmetric part of the covariance between one member's next position and another's present one.
Mat3 TeamFilter::lag_block(const double* before, int later, int earlier) const {
  const int n = model_.states;
  const FilterModel& moved = model_.blocks[later];
  Mat3 block = Mat3::Zero();
  for (int j = 0; j < model_.axes; ++j) {
    const double* const sigma = &before[(model_.offsets[earlier] + j) * n + model_.offsets[later]];
    for (int i = 0; i < model_.axes; ++i) {
      for (int k = 0; k < moved.states(); ++k) {
        block(i, j) += moved.A(i, k) * sigma[k] + moved.closed_loop(i, k) * sigma[n * n + k];
      }
    }
  }
  for (int axis = model_.axes; axis < model_.dim; ++axis) block(axis, axis) = block(0, 0);
  return (block + block.transpose()) / 2;
}

Mat3 TeamFilter::lag(const double* before, int member) const { return lag_block(before, member, member); }

Mat3 TeamFilter::offset_lag(const double* before, int a, int b) const {
  return lag_block(before, a, a) + lag_block(before, b, b) - lag_block(before, a, b) -
         lag_block(before, b, a);
}

Spread TeamFilter::spread(const double* covariance, int member) const {
  return {position_block(covariance, member, member), model_.dim};
}

Spread TeamFilter::offset_spread(const double* covariance, int a, int b) const {
  return {position_block(covariance, a, a) + position_block(covariance, b, b) -
              2 * position_block(covariance, a, b),
          model_.dim};
}

}  // namespace ccmrmp
