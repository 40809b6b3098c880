// The standard normal distribution, with every figure rounded to a stated side.
#pragma once

#include <algorithm>
#include <array>

namespace ccmrmp {

/// P(Z > z) to rounding error, from the C library.
double normal_tail(double z);
/// P(|Z| > s) in 2 or 3 dimensions, rounded up.
double ball_tail(double s, int dim);
/// The z with P(Z > z) = tail, rounded up.
double normal_quantile(double tail);
/// The s with P(|Z| > s) = tail in 2 or 3 dimensions, rounded up.
double ball_quantile(double tail, int dim);

namespace tail_table {

inline constexpr int kPerUnit = 128, kEnd = 9;
inline constexpr double kRounding = 1e-12;
using Table = std::array<double, kPerUnit * kEnd + 2>;
Table make() noexcept;
inline const Table kValues = make();

// The tail is convex for z >= 0: a chord lies above it between its ends, and below it elsewhere.
inline double above(double z) {
  const double place = std::min<double>(z, kEnd) * kPerUnit;
  const int i = static_cast<int>(place);
  return (kValues[i] + (place - i) * (kValues[i + 1] - kValues[i])) * (1 + kRounding);
}

inline double below(double z) {
  if (z >= kEnd) return 0;
  const double place = z * kPerUnit;
  const int i = static_cast<int>(place) + 1;
  return (kValues[i] + (place - i) * (kValues[i + 1] - kValues[i])) * (1 - kRounding);
}

}  // namespace tail_table

/// At least P(Z > z), by at most 0.07% + 2e-19. NaN, as from 0 / 0 where nothing is uncertain, gives 1.
inline double normal_tail_upper(double z) {
  if (z >= 0) return tail_table::above(z);
  return z < 0 ? 1 - tail_table::below(-z) : 1;
}

/// At most P(Z > z), by at most 0.6% + 2e-19. NaN gives 0.
inline double normal_tail_lower(double z) {
  if (z >= 0) return tail_table::below(z);
  return z < 0 ? 1 - tail_table::above(-z) : 0;
}

/// At least P(low <= Z <= high).
inline double normal_interval_upper(double low, double high) {
  if (high < 0) return normal_tail_upper(-high) - normal_tail_lower(-low);
  return normal_tail_upper(low) - normal_tail_lower(high);
}

}  // namespace ccmrmp
