#include "ccmrmp/feasibility/covariances.hpp"

#include <algorithm>
#include <cmath>

#include "ccmrmp/belief/recursion.hpp"
#include "ccmrmp/models/robot_model.hpp"

namespace ccmrmp {
namespace {

using Eigen::MatrixXd;

Spread position_block(const MatrixXd& covariance, int dim) {
  Mat3 block = Mat3::Zero();
  block.topLeftCorner(dim, dim) = covariance.topLeftCorner(dim, dim);
  return {block, dim};
}

/// No more than the least eigenvalue (Gershgorin's circles).
double least_eigenvalue(const MatrixXd& m) {
  return (m.diagonal() + m.diagonal().cwiseAbs() - m.cwiseAbs().rowwise().sum()).minCoeff();
}

/// By its principal minors, for a symmetric matrix.
bool is_semidefinite(const Mat3& m) {
  const auto minor = [&](int i, int j) { return m(i, i) * m(j, j) - m(i, j) * m(i, j); };
  const double determinant = m(0, 0) * minor(1, 2) - m(1, 1) * m(0, 2) * m(0, 2) -
                             m(2, 2) * m(0, 1) * m(0, 1) + 2 * m(0, 1) * m(0, 2) * m(1, 2);
  return m.diagonal().minCoeff() >= 0 && std::min({minor(0, 1), minor(0, 2), minor(1, 2), determinant}) >= 0;
}

MatrixXd carried(const MatrixXd& motion, const MatrixXd& covariance) {
  return MatrixXd(motion.lazyProduct(covariance)).lazyProduct(motion.transpose());
}

/// Without measurements, the covariance is what became of the start's, plus the summed process noise. The
/// latter only grows. For an integrator the former is convex in time, so once it grows it goes on growing.
Mat3 dead_reckoning_floor(const Robot& robot, int from) {
  const LinearModel& model = *robot.model;
  MatrixXd power = MatrixXd::Identity(model.states(), model.states()), noise = 0 * power;
  for (int bit = 30; bit >= 0; --bit) {  // by doubling
    if ((from >> bit) == 0) continue;
    noise += carried(power, noise);
    power = power.lazyProduct(power).eval();
    if ((from >> bit) % 2 == 0) continue;
    noise += carried(power, model.Q);
    power = power.lazyProduct(model.A).eval();
  }
  const MatrixXd start = carried(power, model.start_cov);
  const Mat3 now = position_block(start, model.dim).cov;
  const bool grows = model_of(robot).order > 0 &&
                     is_semidefinite(position_block(carried(model.A, start), model.dim).cov - now);
  return position_block(noise, model.dim).cov + (grows ? now : Mat3::Zero());
}

}  // namespace

bool is_blind(const Robot& robot) { return robot.sensing && robot.sensing->empty(); }

bool has_links(const Problem& problem) { return problem.cooperation && problem.robots.size() > 1; }

bool has_fixed_covariances(const Problem& problem, const Robot& robot) {
  return !robot.sensing && !has_links(problem);
}

const char* gain_assumption(const Robot& robot) {
  return robot.model->gain_is_given ? "" : " with the default gain";
}

std::vector<Spread> covariances_until(const LinearModel& model, int last) {
  const Recursion recursion(model);
  std::vector<double> before(recursion.size()), after(recursion.size());
  recursion.start(before.data());
  std::vector<Spread> spreads = {recursion.spread(before.data())};
  for (int step = 1; step <= last; ++step, before.swap(after)) {
    recursion.advance(before.data(), true, after.data());
    spreads.push_back(recursion.spread(after.data()));
    if (recursion.unchanged(before.data(), after.data())) break;
  }
  return spreads;
}

std::vector<CovariancePhase> covariance_phases(const LinearModel& model, int from, const Deadline& deadline) {
  constexpr double kBelow = 0.99, kAbove = 1.02;
  constexpr std::size_t kMostPhases = 2000;
  const Recursion recursion(model);
  std::vector<double> before(recursion.size()), after(recursion.size());
  recursion.start(before.data());
  std::vector<CovariancePhase> phases;
  bool settled = false;
  for (int step = 0; step <= kMaxSteps; ++step, before.swap(after)) {
    if (step >= from || settled) {
      const Spread now = recursion.spread(before.data());
      if (!std::isfinite(now.variance)) return {};
      if (settled) {
        phases.push_back({{now.cov * (1 - 1e-6), model.dim}, kMaxSteps});
        break;
      }
      if (phases.empty() || !is_semidefinite(now.cov - phases.back().spread.cov) ||
          now.variance > kAbove * phases.back().spread.variance) {
        phases.push_back({{now.cov * kBelow, model.dim}, step});
      }
      phases.back().last_step = step;
    }
    if (phases.size() > kMostPhases || (step % 256 == 255 && deadline.expired())) return {};
    recursion.advance(before.data(), true, after.data());
    settled = recursion.unchanged(before.data(), after.data());
  }
  return phases;
}

/// Relative measurements say nothing about an error that the whole team has in common. So where nobody has
/// fixes, n identical robots each have at least 1/n of the covariance of one alone; of different ones, the
/// common part of their position noise still adds up. Otherwise the last step's process noise is all that is
/// certain.
Spread covariance_floor(const Problem& problem, const Robot& robot, int from) {
  const int dim = problem.workspace.dim;
  const auto all = [&](auto&& holds) { return std::ranges::all_of(problem.robots, holds); };
  if (is_blind(robot) && !has_links(problem)) return {dead_reckoning_floor(robot, from), dim};
  if (is_blind(robot) && all(is_blind)) {
    if (all([&](const Robot& other) { return other.model == robot.model; }))
      return {dead_reckoning_floor(robot, from) / static_cast<double>(problem.robots.size()), dim};
    if (all([](const Robot& other) { return model_of(other).order > 0; })) {
      double start = 0, process = 0;
      for (const Robot& other : problem.robots) {
        start += 1 / std::max(0.0, least_eigenvalue(other.model->start_cov));
        process += 1 / std::max(0.0, least_eigenvalue(other.model->Q));
      }
      return position_block(MatrixXd::Identity(dim, dim) * (1 / start + from / process), dim);
    }
  }
  Spread noise = position_block(robot.model->Q, dim), start = position_block(robot.model->start_cov, dim);
  if (from > 0 || is_semidefinite(start.cov - noise.cov)) return noise;
  return is_semidefinite(noise.cov - start.cov) ? start : Spread();
}

}  // namespace ccmrmp
