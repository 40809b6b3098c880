#pragma once

#include <Eigen/Core>

namespace ccmrmp {

/// A covariance as a mix of independent noises: covariance = mix · diag(variances) · mixᵀ.
/// It may be singular, and its rows may be in very different units. Where rounding has left it slightly
/// indefinite, the mix is a little larger, never smaller.
struct IndependentNoise {
  explicit IndependentNoise(const Eigen::MatrixXd& covariance);

  /// A matrix L with L Lᵀ = covariance.
  [[nodiscard]] Eigen::MatrixXd root() const { return mix * variances.cwiseSqrt().asDiagonal(); }

  Eigen::MatrixXd mix, unmix;  ///< each other's inverse
  Eigen::VectorXd variances;
  bool semidefinite = true;  ///< if not, the rest means nothing
};

}  // namespace ccmrmp
