#pragma once

#include <span>

#include "ccmrmp/belief/spread.hpp"
#include "ccmrmp/geometry/shapes.hpp"

namespace ccmrmp {

/// At least the chance that N(center, spread) lies in none of the regions. Only the best single region
/// counts, so the bound is loose on the seam between two.
double outside_upper(std::span<const Shape> regions, const Vec3& center, const Spread& spread, int dim);

}  // namespace ccmrmp
