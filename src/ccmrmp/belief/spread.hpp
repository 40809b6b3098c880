#pragma once

#include "ccmrmp/geometry/vec.hpp"

namespace ccmrmp {

/// A position covariance, with the facts about it that the checkers ask for at every call.
struct Spread {
  Spread() = default;
  /// In 2D the third row and column of `covariance` are zero.
  Spread(const Mat3& covariance, int dim);

  double variance = 0;   ///< along the widest direction, rounded up
  double deviation = 0;  ///< its square root
  bool round = true;     ///< isotropic: a multiple of the identity, to rounding error
  bool diagonal = true;
  Mat3 cov = Mat3::Zero();
};

}  // namespace ccmrmp
