// The checks of which validation is made. Each throws InvalidInput, naming the value and the rule.
#pragma once

#include <vector>

#include "ccmrmp/base/invalid_input.hpp"
#include "ccmrmp/belief/validate.hpp"

namespace ccmrmp {

/// A start may break a limit, or overlap something, by this share: that is rounding error.
inline constexpr double kStartSlack = 1e-9;

template <class... Parts>
void require(bool holds, const Parts&... parts) {
  if (!holds) throw InvalidInput(message(parts...));
}

/// Runs `check`, and says in front of its complaint what was being checked.
template <class Check, class... Parts>
void within(const Check& check, const Parts&... place) {
  try {
    check();
  } catch (const InvalidInput& error) {
    throw InvalidInput(message(place..., ": ", error.what()));
  }
}

inline void require_positive(const char* name, double value) {
  require(value > 0 && value <= kLargest, name, " is ", value, ", but must be positive and finite");
}

inline void require_length(const char* name, double value) {
  require(value >= 0 && value <= kLargest, name, " is ", value, ", but must be finite and 0 or more");
}

inline void require_probability(const char* name, double value) {
  require(value > 0 && value < 1, name, " is ", value, ", but must be above 0 and below 1");
}

inline void require_point(const char* name, const Vec3& point, int dim) {
  require(bounded(point), name, " must be finite");
  require(dim == 3 || point.z() == 0, name, " has z = ", point.z(), ", but that must be 0 in 2D");
}

void validate_shapes(const char* name, const std::vector<Shape>& shapes, int dim);
void validate_traffic(const Traffic& traffic, int dim);

}  // namespace ccmrmp
