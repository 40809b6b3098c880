#pragma once

#include <memory>
#include <span>
#include <vector>

#include "ccmrmp/base/deadline.hpp"
#include "ccmrmp/belief/recursion.hpp"

namespace ccmrmp {

/// Whether one step of the recursion has changed a covariance so little that a search may call it settled.
bool has_settled(std::span<const double> before, std::span<const double> after);

/// The covariances of one model under a sensor that always works.
struct CovarianceTable {
  /// Throws OutOfTime if a `deadline` expires.
  CovarianceTable(const LinearModel& model, const Deadline* deadline);

  Recursion recursion;
  std::shared_ptr<const std::vector<Spread>> spreads;  ///< by step, until they settle; null if they do not
  Spread typical;                                      ///< the last of them, or else the one after a step
};

}  // namespace ccmrmp
