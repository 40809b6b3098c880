// The distribution function of a sum of squares of independent normal variables, between rigorous bounds.
#pragma once

#include <algorithm>
#include <span>

namespace ccmrmp::quadratic_form {

inline constexpr double kNegligible = 1e-13;
inline constexpr double kSure = 8.2;  ///< deviations; beyond them lies under kNegligible, in 3D too

struct Bracket {
  double lower, upper;

  /// Whether it gives both the chance and its complement to this relative error.
  [[nodiscard]] bool within(double share) const {
    return upper - lower <= share * std::min(lower, 1 - upper) + kNegligible;
  }
};

/// One variable. Its mean is not negative.
struct Axis {
  double mean, deviation;
};

/// P(Σ xᵢ² ≤ level) for up to three variables, of which at least one is uncertain. It is found to the
/// relative error `share`, and in a bounded number of operations.
Bracket at_most(std::span<Axis> axes, double level, double share);

}  // namespace ccmrmp::quadratic_form
