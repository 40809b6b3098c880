// The core's risk kernels on plain numbers, for cython_risk.pyx. Nothing here throws: bad input gives NaN.
#pragma once

#include <cmath>
#include <cstddef>
#include <limits>

#include "ccmrmp/belief/position.hpp"
#include "ccmrmp/risk/ball.hpp"
#include "given_spread.hpp"

namespace ccmrmp::bindings {

inline constexpr double kInvalid = std::numeric_limits<double>::quiet_NaN();

inline bool is_size(double value) { return value >= 0 && value <= std::numeric_limits<double>::max(); }

inline bool is_valid(double distance_squared, double variance, double radius, std::ptrdiff_t dim) {
  return (dim == 2 || dim == 3) && is_size(distance_squared) && is_size(variance) && is_size(radius);
}

inline double checked_round_ball(double distance_squared, double variance, double radius, int dim) {
  if (!is_valid(distance_squared, variance, radius, dim)) return kInvalid;
  return round_ball_upper(distance_squared, variance, radius, dim);
}

inline void checked_round_balls(const double* distance_squared, const double* variance, const double* radius,
                                std::ptrdiff_t count, std::ptrdiff_t dim, double* out) {
  const std::size_t size = count > 0 ? count : 0;
  round_ball_upper({distance_squared, size}, {variance, size}, {radius, size}, dim == 3 ? 3 : 2, {out, size});
  for (std::size_t i = 0; i < size; ++i) {
    if (!is_valid(distance_squared[i], variance[i], radius[i], dim)) out[i] = kInvalid;
  }
}

inline double checked_ball(const double* offset, const double* covariance, double radius, int dim,
                           bool upper) {
  if ((dim != 2 && dim != 3) || !is_size(radius)) return kInvalid;
  const Vec3 mean = position_of(offset, dim);
  const std::optional<Spread> spread = given_spread(covariance, dim);
  if (!spread || !mean.allFinite()) return kInvalid;
  return upper ? ball_upper(mean, *spread, radius, dim) : ball_lower(mean, *spread, radius, dim);
}

}  // namespace ccmrmp::bindings
