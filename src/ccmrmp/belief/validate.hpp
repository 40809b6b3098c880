// The rules that a problem must obey before anything else may be asked about it.
// Each function throws InvalidInput, naming the place, the value and the rule.
#pragma once

#include "ccmrmp/belief/problem.hpp"

namespace ccmrmp {

/// The largest size of any number in a problem or a plan, so that squares and products stay finite.
inline constexpr double kLargest = 1e30;

/// Whether every entry is a number no larger than kLargest.
template <class Matrix>
bool bounded(const Matrix& matrix) {
  return (matrix.array().abs() <= kLargest).all();
}

/// Sizes agree, numbers are finite, covariances are positive semi-definite, and the gain stabilises.
void validate(const LinearModel& model);
/// Numbers are finite, and shapes and the map are well formed.
void validate(const Workspace& workspace);
/// All of the above, and every robot starts within its limits, clear of the world and of the others.
void validate(const Problem& problem);

/// Part of validate(problem), which it needs to have passed so far.
void validate_starts(const Problem& problem);

}  // namespace ccmrmp
