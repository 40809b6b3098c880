// The conflict scan: which of many robots come within reach of one.
#pragma once

#include <cstddef>

#include "ccmrmp/simd/dispatch.hpp"

namespace ccmrmp::simd {

struct Ball {
  double x, y, z, radius;
};

/// Balls as a structure of arrays. `z` is null in 2D.
struct Balls {
  const double *x, *y, *z, *radius;
};

/// Writes to `found`, in order, each i in [first, last) whose ball touches `own`, and returns how many.
/// `found` needs room for last - first numbers. Every instruction set gives the same answer.
CCMRMP_KERNEL(int scan_reach(const Balls& balls, int first, int last, const Ball& own, int* found))

}  // namespace ccmrmp::simd
