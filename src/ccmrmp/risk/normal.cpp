#include "ccmrmp/risk/normal.hpp"

#include <cmath>
#include <numbers>

namespace ccmrmp {
namespace {

constexpr double kFarthest = 40;  // every tail underflows before this

/// Bisects a falling function, and returns the end at which it is at most `tail`.
template <class Tail>
double invert(Tail&& tail_at, double tail, double low) {
  double high = kFarthest;
  while (high - low > 1e-9) {
    const double middle = (low + high) / 2;
    (tail_at(middle) * (1 + tail_table::kRounding) <= tail ? high : low) = middle;
  }
  return high;
}

}  // namespace

double normal_tail(double z) { return std::erfc(z / std::numbers::sqrt2) / 2; }

double ball_tail(double s, int dim) {
  if (!(s > 0)) return 1;
  s = std::min(s, kFarthest);
  const double plane = std::exp(-s * s / 2);
  const double tail = dim == 2 ? plane : 2 * normal_tail(s) + std::sqrt(2 / std::numbers::pi) * s * plane;
  return std::min(1.0, tail * (1 + tail_table::kRounding));
}

double normal_quantile(double tail) { return invert(normal_tail, tail, -kFarthest); }

double ball_quantile(double tail, int dim) {
  return invert([dim](double s) { return ball_tail(s, dim); }, tail, 0);
}

tail_table::Table tail_table::make() noexcept {
  Table table;
  for (std::size_t i = 0; i < table.size(); ++i) table[i] = normal_tail(static_cast<double>(i) / kPerUnit);
  return table;
}

}  // namespace ccmrmp
