#pragma once

#include <Eigen/Core>

namespace ccmrmp {

inline constexpr int kMaxStates = 32;  ///< also the most inputs and the most measurements

/// x⁺ = A x + B u + w, y = C x + v, w ~ N(0, Q), v ~ N(0, R), under u = ũ − gain (x̂ − x̃).
/// The state begins with the position (Theurkauf et al. 2024, equations 1 and 2).
struct LinearModel {
  int dim = 2;  ///< of the position
  Eigen::MatrixXd A, B, C, Q, R, start_cov, gain;

  [[nodiscard]] int states() const { return static_cast<int>(A.rows()); }
  [[nodiscard]] int inputs() const { return static_cast<int>(B.cols()); }
};

/// The discrete LQR gain for the cost Σ xᵀ state_cost x + uᵀ input_cost u.
/// Throws InvalidInput if no gain stabilises (A, B).
Eigen::MatrixXd lqr_gain(const Eigen::MatrixXd& A, const Eigen::MatrixXd& B,
                         const Eigen::MatrixXd& state_cost, const Eigen::MatrixXd& input_cost);

}  // namespace ccmrmp
