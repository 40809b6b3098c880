#pragma once

#include <Eigen/Core>

namespace ccmrmp {

inline constexpr int kMaxStates = 32;  ///< also the most inputs and the most measurements

/// x⁺ = A x + B u + w, y = C x + v, w ~ N(0, Q), v ~ N(0, R), under u = ũ − gain (x̂ − x̃).
/// The state begins with the position (Theurkauf et al. 2024, equations 1 and 2).
struct LinearModel {
  int dim = 2;  ///< of the position
  Eigen::MatrixXd A, B, C, Q, R, start_cov, gain;
  bool gain_is_given = false;  ///< a plan must then use it; otherwise any gain that stabilises will do

  [[nodiscard]] int states() const { return static_cast<int>(A.rows()); }
  [[nodiscard]] int inputs() const { return static_cast<int>(B.cols()); }
};

/// The discrete LQR gain for the cost Σ xᵀ state_cost x + uᵀ input_cost u.
/// Throws InvalidInput if no gain stabilises (A, B).
Eigen::MatrixXd lqr_gain(const Eigen::MatrixXd& A, const Eigen::MatrixXd& B,
                         const Eigen::MatrixXd& state_cost, const Eigen::MatrixXd& input_cost);

/// The gain of a robot that is given none: LQR with the costs I and 0.1 I.
Eigen::MatrixXd default_gain(const Eigen::MatrixXd& A, const Eigen::MatrixXd& B);

/// The largest modulus among the eigenvalues of A − B · gain.
double spectral_radius(const Eigen::MatrixXd& A, const Eigen::MatrixXd& B, const Eigen::MatrixXd& gain);
/// A gain stabilises if the spectral radius is below this.
inline constexpr double kStable = 1 - 1e-12;

/// Standard deviations, each on the whole state.
struct Noise {
  double process = 0.1, sensor = 0.1, start = 0.1;
};

/// p⁺ = p + dt u, with the whole state measured and the default gain.
LinearModel single_integrator(int dim, double dt, const Noise& noise = {});
/// p⁺ = p + dt v + dt²/2 u, v⁺ = v + dt u, likewise. In 2D it is also the feedback-linearised unicycle.
LinearModel double_integrator(int dim, double dt, const Noise& noise = {});

/// The model of one axis (`dim` 1), if all axes are alike and independent; otherwise the model itself.
/// State s of axis a is then state s * dim + a of the whole, and likewise inputs and measurements.
LinearModel one_axis(const LinearModel& model);

}  // namespace ccmrmp
