#pragma once

#include <cstddef>

#include "ccmrmp/simd/dispatch.hpp"

namespace ccmrmp::simd {

/// The kernel behind `round_ball_upper` (risk/ball.hpp).
CCMRMP_KERNEL(void round_ball(const double* distance_squared, const double* variance, const double* radius,
                              std::size_t count, int dim, double* out))

}  // namespace ccmrmp::simd
