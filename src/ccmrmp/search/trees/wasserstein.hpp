#pragma once

#include "ccmrmp/geometry/vec.hpp"

namespace ccmrmp {

/// tr(P + Q − 2 (Q^½ P Q^½)^½): the squared 2-Wasserstein distance between Gaussians with one mean (Dowson
/// and Landau 1982). It is at least (√tr P − √tr Q)², and equal to that where one is a multiple of the other.
double wasserstein_squared(const Mat3& p, const Mat3& q);

}  // namespace ccmrmp
