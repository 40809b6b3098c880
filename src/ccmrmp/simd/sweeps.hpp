// Whether points that move straight over one step come near a shape, in many Monte Carlo runs at once.
// Rows and `width` are as in runs.hpp.
#pragma once

#include "ccmrmp/simd/dispatch.hpp"

namespace ccmrmp::simd {

/// A point's position in each run: `center` plus a row of `errors` for each axis.
struct RowPoint {
  const double* center;
  const double* const* errors;
};

/// The straight move of a point with `dim` coordinates.
struct RowSweep {
  RowPoint from, to;
  int dim;
};

// Each adds 1 to `count` where the move comes within `radius`.

CCMRMP_KERNEL(void sweep_near_box(const RowSweep& sweep, const double* low, const double* high, double radius,
                                  int width, double* count))
/// Of the segment from `start` to `end`, in the plane.
CCMRMP_KERNEL(void sweep_near_edge(const RowSweep& sweep, const double* start, const double* end,
                                   double radius, int width, double* count))
/// Of another point that moves at the same time. It adds to both counts.
CCMRMP_KERNEL(void sweep_near_each_other(const RowSweep& a, const RowSweep& b, double radius, int width,
                                         double* count_a, double* count_b))

}  // namespace ccmrmp::simd
