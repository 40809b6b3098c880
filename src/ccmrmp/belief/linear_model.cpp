#include "ccmrmp/belief/linear_model.hpp"

#include <Eigen/LU>
#include <array>
#include <cmath>
#include <limits>
#include <utility>

#include "ccmrmp/base/invalid_input.hpp"

namespace ccmrmp {
namespace {

using Eigen::MatrixXd;

constexpr std::array kMatrices = {&LinearModel::A,   &LinearModel::B, &LinearModel::C,
                                  &LinearModel::Q,   &LinearModel::R, &LinearModel::start_cov,
                                  &LinearModel::gain};

MatrixXd times(const MatrixXd& a, const MatrixXd& b) { return a.lazyProduct(b); }

MatrixXd inverse(const MatrixXd& matrix) { return matrix.partialPivLu().inverse(); }

/// The Kronecker product of `axis` and the identity.
MatrixXd on_every_axis(const MatrixXd& axis, int dim) {
  MatrixXd whole = MatrixXd::Zero(axis.rows() * dim, axis.cols() * dim);
  for (int a = 0; a < dim; ++a) {
    whole(Eigen::seqN(a, axis.rows(), dim), Eigen::seqN(a, axis.cols(), dim)) = axis;
  }
  return whole;
}

LinearModel measured_in_full(const MatrixXd& A, const MatrixXd& B, int dim, const Noise& noise) {
  if (dim != 2 && dim != 3) throw InvalidInput(message("dim is ", dim, ", but must be 2 or 3"));
  const MatrixXd identity = MatrixXd::Identity(A.rows(), A.rows());
  LinearModel model{.dim = dim,
                    .A = A,
                    .B = B,
                    .C = identity,
                    .Q = noise.process * noise.process * identity,
                    .R = noise.sensor * noise.sensor * identity,
                    .start_cov = noise.start * noise.start * identity,
                    .gain = default_gain(A, B)};
  for (const auto matrix : kMatrices) model.*matrix = on_every_axis(model.*matrix, dim);
  return model;
}

}  // namespace

// The Riccati equation is solved by doubling (Anderson 1978): each round doubles the horizon.
MatrixXd lqr_gain(const MatrixXd& A, const MatrixXd& B, const MatrixXd& state_cost,
                  const MatrixXd& input_cost) {
  const auto square = [](const MatrixXd& m, Eigen::Index n) {
    return n > 0 && m.rows() == n && m.cols() == n;
  };
  if (!square(A, B.rows()) || !square(state_cost, B.rows()) || !square(input_cost, B.cols())) {
    throw InvalidInput(
        message("B is ", B.rows(), " × ", B.cols(), ", but A and the costs must be square and fit it"));
  }
  const MatrixXd identity = MatrixXd::Identity(A.rows(), A.rows());
  MatrixXd motion = A;
  MatrixXd reach = times(times(B, inverse(input_cost)), B.transpose());
  MatrixXd cost = state_cost;
  for (int round = 0; round < 64 && cost.allFinite(); ++round) {
    const MatrixXd damping = inverse(identity + times(reach, cost));
    const MatrixXd damped = times(damping, motion);
    const MatrixXd growth = times(times(motion.transpose(), cost), damped);
    reach += times(times(motion, times(damping, reach)), motion.transpose());
    motion = times(motion, damped);
    cost += (growth + growth.transpose()) / 2;
    if ((growth.diagonal().array().abs() <= 1e-16 * cost.diagonal().array()).all()) break;
  }
  const MatrixXd weighted = times(B.transpose(), cost);
  MatrixXd gain = times(inverse(input_cost + times(weighted, B)), times(weighted, A));
  if (!(spectral_radius(A, B, gain) < kStable)) {
    throw InvalidInput("no gain stabilises A and B: the inputs must reach every motion that does not decay");
  }
  return gain;
}

MatrixXd default_gain(const MatrixXd& A, const MatrixXd& B) {
  return lqr_gain(A, B, MatrixXd::Identity(A.rows(), A.rows()), 0.1 * MatrixXd::Identity(B.cols(), B.cols()));
}

// Gelfand's formula, the limit of ‖Mᵏ‖^(1/k), by repeated squaring.
double spectral_radius(const MatrixXd& A, const MatrixXd& B, const MatrixXd& gain) {
  MatrixXd matrix = A - times(B, gain);
  if (!matrix.allFinite()) return std::numeric_limits<double>::infinity();
  double logarithm = 0;
  for (int round = 0; round < 56; ++round) {
    const double norm = matrix.cwiseAbs().maxCoeff();
    if (norm == 0) return 0;
    logarithm += std::ldexp(std::log(norm), -round);
    matrix /= norm;
    matrix = times(matrix, matrix);
  }
  return std::exp(logarithm);
}

LinearModel single_integrator(int dim, double dt, const Noise& noise) {
  return measured_in_full(MatrixXd::Ones(1, 1), MatrixXd::Constant(1, 1, dt), dim, noise);
}

LinearModel double_integrator(int dim, double dt, const Noise& noise) {
  return measured_in_full(MatrixXd{{1.0, dt}, {0.0, 1.0}}, MatrixXd{{dt * dt / 2}, {dt}}, dim, noise);
}

LinearModel one_axis(const LinearModel& model) {
  const int dim = model.dim;
  LinearModel axis;
  axis.dim = 1;
  for (const auto matrix : kMatrices) {
    const MatrixXd& whole = model.*matrix;
    if (whole.rows() % dim != 0 || whole.cols() % dim != 0) return model;
    axis.*matrix = whole(Eigen::seqN(0, whole.rows() / dim, dim), Eigen::seqN(0, whole.cols() / dim, dim));
    if (on_every_axis(axis.*matrix, dim) != whole) return model;
  }
  return axis;
}

}  // namespace ccmrmp
