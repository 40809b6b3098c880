#pragma once

#include <cmath>
#include <optional>

#include "ccmrmp/belief/spread.hpp"

namespace ccmrmp::bindings {

/// A caller's dim x dim covariance; nothing unless it is finite, symmetric and positive semi-definite, to the
/// rounding of single precision.
inline std::optional<Spread> given_spread(const double* entries, int dim) {
  Mat3 given = Mat3::Zero();
  for (int i = 0; i < dim; ++i) {
    for (int j = 0; j < dim; ++j) given(i, j) = entries[i * dim + j];
  }
  if (given.isZero(0)) return Spread();
  const double trace = given.trace(), slack = 1e-6;
  if (!given.allFinite() || !(trace > 0)) return std::nullopt;
  const Mat3 m = given * (1 / trace) + slack * Mat3::Identity();
  const double minor = m(0, 0) * m(1, 1) - m(0, 1) * m(0, 1),
               coupling = m(0, 0) * m(1, 2) - m(0, 1) * m(0, 2);
  const bool definite =
      m(0, 0) > 0 && minor > 0 && minor * (m(0, 0) * m(2, 2) - m(0, 2) * m(0, 2)) > coupling * coupling;
  if (!definite || !((m - m.transpose()).cwiseAbs().maxCoeff() <= slack)) return std::nullopt;
  return Spread((given + given.transpose()) / 2, dim);
}

}  // namespace ccmrmp::bindings
