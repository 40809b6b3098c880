// Arithmetic on many Monte Carlo runs at once. A row holds one quantity for each of `width` runs, and
// `width` is a multiple of kRunsPerBlock. No run's result depends on another's.
#pragma once

#include <cstdint>

#include "ccmrmp/simd/dispatch.hpp"

namespace ccmrmp::simd {

inline constexpr int kRunsPerBlock = 16;
inline constexpr int kMostRuns = 256;  ///< the greatest width

struct RowTerm {
  const double* row;
  double factor;
};

/// One scalar reading for a Kalman filter of `states` states, in `copies` that share a covariance.
struct RowReading {
  int runs;  ///< the columns to update
  int states, copies;
  const double* cross;       ///< `states` rows: the covariance of the state with the reading
  const double* variance;    ///< of the reading
  const double* available;   ///< where this is 0, the reading is lost; null if it never is
  const double* innovation;  ///< `copies` rows
};

/// A whole step of a loop with one state and one reading. With w and v standard normal,
/// e⁺ = keep · e + push · ê + process · w, and ê⁺ = trust · ê + gain · e⁺ + sensor · v.
struct ScalarStep {
  double keep, push, process, trust, gain, sensor;
};

/// The quantity constant + factor · row, whose size should not be above `limit`.
struct RowLimit {
  RowTerm term;
  double constant, limit;
};

/// Fills `rows` rows, rounded up to an even number, with standard normal numbers. `state` is four rows.
CCMRMP_KERNEL(void draw_normals(std::uint32_t* state, int rows, int width, double* out))
CCMRMP_KERNEL(void draw_float_normals(std::uint32_t* state, int rows, int width, float* out))
/// out = constant + Σ factor · row. `out` may be one of the rows.
CCMRMP_KERNEL(void combine_rows(const RowTerm* terms, int count, double constant, int width, double* out))
/// Updates copies × states rows of `estimate`, and the lower triangle of `sigma`, stored row after row.
CCMRMP_KERNEL(void take_reading(const RowReading& reading, int width, double* estimate, double* sigma))
/// Advances `width` errors and estimates in place. `noise` holds all the w, and then all the v.
CCMRMP_KERNEL(void take_scalar_step(const ScalarStep& step, const double* noise, int width, double* error,
                                    double* estimate))

/// Writes the most by which any of the `count` quantities is over its limit, which is negative if none is.
CCMRMP_KERNEL(void greatest_excess(const RowLimit* limits, int count, int width, double* out))
/// Replaces each entry by what clipping it to ±`limit` adds to it.
CCMRMP_KERNEL(void clipping_change(double limit, int width, double* row))
/// Adds 1 to `count` where the point, of 2 or 3 rows, is within `radius` of the box.
CCMRMP_KERNEL(void count_near_box(const double* const* point, int dim, const double* low, const double* high,
                                  double radius, int width, double* count))
/// Adds 1 to both counts where |offset + a − b| ≤ radius.
CCMRMP_KERNEL(void count_near_each_other(const double* const* a, const double* const* b, int dim,
                                         const double* offset, double radius, int width, double* count_a,
                                         double* count_b))
/// For two velocities in the plane, two rows each: adds 1 to `count` where the speeds differ by more than
/// `change`, or the cosine of the angle between them is below `cosine` and their product above `standstill`.
CCMRMP_KERNEL(void count_sharp_manoeuvres(const double* before, const double* after, double change,
                                          double cosine, double standstill, int width, double* count))

CCMRMP_KERNEL(void row_range(const double* row, int width, double* low, double* high))
/// How many of the first `runs` entries are above 0.
CCMRMP_KERNEL(int count_positive(const double* row, int runs))

}  // namespace ccmrmp::simd
