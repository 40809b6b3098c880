#include "ccmrmp/models/braking.hpp"

#include <Eigen/LU>
#include <algorithm>
#include <cmath>

namespace ccmrmp {

Braking::Braking(const LinearModel& model, const Eigen::VectorXd& limits)
    : motion_(model.A), inputs_(model.inputs()) {
  constexpr int kLongest = 4096;
  responses_.resize(model.states(), Eigen::Index{kLongest} * inputs_);
  const auto block = [&](int step) { return responses_.middleCols(Eigen::Index{step} * inputs_, inputs_); };
  block(0) = (model.A.lazyProduct(model.B) - model.B) * limits.asDiagonal();
  for (longest_ = 1; longest_ < kLongest && block(longest_ - 1).norm() < 1e60; ++longest_)
    block(longest_) = model.A.lazyProduct(block(longest_ - 1));
}

double Braking::share(const double* costate, int steps_left, int input) const {
  const Eigen::Map<const Eigen::VectorXd> weights(costate, responses_.rows());
  return std::clamp(responses_.col((steps_left - 1) * inputs_ + input).dot(weights), -1.0, 1.0);
}

std::optional<Braking::Schedule> Braking::plan(const Eigen::VectorXd& state) const {
  int too_few = 0, steps = 1;
  std::optional<Eigen::VectorXd> best;
  while (!(best = costate(state, steps))) {
    if (steps == longest_) return std::nullopt;
    too_few = steps;
    steps = std::min(2 * steps, longest_);
  }
  while (steps - too_few > 1 + steps / 32) {
    const int middle = (too_few + steps) / 2;
    auto found = costate(state, middle);
    (found ? steps : too_few) = middle;
    if (found) best = std::move(found);
  }
  return Schedule{steps, *best};
}

/// Minimises the sum of Huber(responses . costate) - wanted . costate, whose gradient is the drift that is
/// left.
std::optional<Eigen::VectorXd> Braking::costate(Eigen::VectorXd state, int steps) const {
  using Eigen::MatrixXd, Eigen::VectorXd;
  state = (motion_.lazyProduct(state) - state).eval();
  const double tolerance = 1e-9 * state.norm();
  for (int step = 0; step < steps; ++step) state = motion_.lazyProduct(state).eval();
  const VectorXd wanted = -state;
  const MatrixXd responses = responses_.leftCols(steps * inputs_);
  const auto levels = [&](const VectorXd& weights) -> VectorXd {
    return responses.transpose().lazyProduct(weights);
  };
  const auto dual = [&](const VectorXd& weights) {
    const VectorXd sizes = levels(weights).cwiseAbs(), clipped = sizes.cwiseMin(1);
    return clipped.dot(sizes - clipped / 2) - wanted.dot(weights);
  };
  VectorXd weights = VectorXd::Zero(wanted.size());
  for (int round = 0; round < 40; ++round) {
    const VectorXd level = levels(weights);
    const VectorXd left = wanted - responses.lazyProduct(level.cwiseMax(-1).cwiseMin(1).eval());
    if (left.norm() <= tolerance) return weights;
    if (wanted.dot(weights) > level.cwiseAbs().sum())
      break;  // a plane separates it from all that is in reach
    // Clipped inputs keep a little curvature, and each state too, so that the matrix can be inverted.
    const VectorXd curvature =
        level.unaryExpr([](double x) { return std::abs(x) < 1 ? 1 : 1e-3 / std::abs(x); });
    MatrixXd hessian = MatrixXd(responses * curvature.asDiagonal()).lazyProduct(responses.transpose());
    for (double& entry : hessian.diagonal()) entry = entry > 0 ? entry * (1 + 1e-12) : 1;
    VectorXd change = hessian.partialPivLu().solve(left);
    const double before = dual(weights);
    for (int halving = 0; halving < 20 && dual(weights + change) > before + 1e-12 * std::abs(before);
         ++halving)
      change /= 2;
    weights += change;
  }
  return std::nullopt;
}

}  // namespace ccmrmp
