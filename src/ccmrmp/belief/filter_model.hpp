#pragma once

#include <Eigen/Core>

#include "ccmrmp/belief/linear_model.hpp"

namespace ccmrmp {

/// A model as a Kalman filter uses it. The sensor is split into scalar readings with independent noise, so
/// that an update inverts no matrix and a singular R needs no special case.
struct FilterModel {
  explicit FilterModel(const LinearModel& model);

  [[nodiscard]] int states() const { return static_cast<int>(A.rows()); }
  [[nodiscard]] int readings() const { return static_cast<int>(reading_noise.size()); }

  int dim;
  Eigen::MatrixXd A;
  Eigen::MatrixXd Q, start_cov;   ///< rounded up to positive semi-definite
  Eigen::MatrixXd closed_loop;    ///< A − B · gain
  Eigen::MatrixXd unmix;          ///< decorrelates the sensor: readings = unmix · y
  Eigen::MatrixXd sensor;         ///< column r is what reading r measures
  Eigen::VectorXd reading_noise;  ///< variances
};

/// Regularisation by diagonal loading (Simon 2006, section 5.5), which every filter here applies alike.
///
/// The scale of state i in a step is sᵢ = Qᵢᵢ + Σₖ Aᵢₖ² Σₖₖ, and the step's rounding errors are a few 1e-16
/// of it. The prediction adds kLoading · sᵢ to the state's variance, and a reading of h · x has kLoading · Σᵢ
/// hᵢ² sᵢ added to its noise. After m readings Σ is then at least kLoading / (m + 1) · diag(s), which is more
/// than rounding can take away: it stays positive definite, and no reading has to be skipped. This is the
/// Kalman filter of a slightly noisier robot, so its covariances bound those of the real one.
inline constexpr double kLoading = 1e-12;
/// Added to the variance of every reading, so that a robot without any noise has the gain 0.
inline constexpr double kLeastReadingNoise = 1e-300;

}  // namespace ccmrmp
