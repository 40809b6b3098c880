#include "ccmrmp/certificate/binomial.hpp"

#include <algorithm>
#include <cmath>

namespace ccmrmp {

double clopper_pearson_upper(int failures, int runs, double doubt) {
  if (failures >= runs) return 1;
  const double k = failures, n = runs;
  double log_choices = 0;
  for (int i = 1; i <= std::min(failures, runs - failures); ++i) log_choices += std::log((n + 1 - i) / i);
  // Above k / n the terms of the sum fall ever faster from the k-th down, so what is cut off is negligible.
  const auto log_tail = [&](double p) {
    double sum = 1, term = 1;
    for (int i = failures; i > 0 && term > 1e-17; --i) sum += term *= i * (1 - p) / ((n + 1 - i) * p);
    return log_choices + k * std::log(p) + (n - k) * std::log1p(-p) + std::log(sum);
  };
  const double wanted = std::log(doubt) - 1e-9 - 1e-12 * log_choices;  // more than the rounding errors
  double low = k / n, high = 1;
  while (high - low > 1e-10 * high) {
    const double middle = (low + high) / 2;
    (log_tail(middle) > wanted ? low : high) = middle;
  }
  return high;
}

}  // namespace ccmrmp
