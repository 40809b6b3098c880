// Distances from one query to the points in a leaf of the kd-tree.
//
// A leaf is `dim` rows of kLeafSize coordinates, and its unused slots hold infinity. The vector builds fuse
// multiplication with addition, so their distances may differ from the portable ones in the last bit.
#pragma once

#include <cstdint>

#include "ccmrmp/simd/dispatch.hpp"

namespace ccmrmp::simd {

inline constexpr int kLeafSize = 32;

/// Writes kLeafSize squared distances. Bit i of the result is set where the i-th is at most `limit`.
CCMRMP_KERNEL(std::uint32_t leaf_within(const double* leaf, int dim, const double* query, double limit,
                                        double* squared))

/// The first nearest slot if its squared distance is below `*best`, which it then replaces; otherwise -1.
CCMRMP_KERNEL(int leaf_nearest(const double* leaf, int dim, const double* query, double* best))

}  // namespace ccmrmp::simd
