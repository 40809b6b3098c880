// The conflict scan: which of many robots come within reach of one, each reach being a box.
#pragma once

#include <cstddef>

#include "ccmrmp/simd/dispatch.hpp"

namespace ccmrmp::simd {

/// The scan may read this many numbers past the last box of a row.
inline constexpr int kScanPadding = 7;

/// `sides` has six rows, `stride` apart: the boxes' low x, y and z, then their high x, y and z. Writes to
/// `found`, in order, each box after `own` and before `last` that meets `own`, and returns how many.
/// `found` needs room for last - own numbers.
CCMRMP_KERNEL(int scan_reach(const double* sides, std::ptrdiff_t stride, int own, int last, int* found))

}  // namespace ccmrmp::simd
