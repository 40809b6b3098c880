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
  Eigen::MatrixXd A, Q, start_cov;
  Eigen::MatrixXd closed_loop;    ///< A − B · gain
  Eigen::MatrixXd unmix;          ///< readings = unmix · y
  Eigen::MatrixXd sensor;         ///< column r is what reading r measures
  Eigen::VectorXd reading_noise;  ///< variances
};

/// A reading with less than this share of the variance that its states had before the step's other readings
/// repeats what is known exactly, and is skipped.
inline constexpr double kRedundantShare = 1e-13;
inline bool redundant(double variance, double variance_before) {
  return variance <= kRedundantShare * variance_before || variance <= 1e-300;
}

}  // namespace ccmrmp
