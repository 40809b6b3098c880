#pragma once

#include "ccmrmp/belief/spread.hpp"

namespace ccmrmp {

/// How one robot spends its part of Budget::missed. A third is spread evenly over the steps. The rest is
/// a reserve for getting a measurement again after its covariance has grown, and halves each time it is used.
struct MissAllowance {
  double each_step = 0, reserve = 0;

  /// The most that the next measurement may be missed with.
  [[nodiscard]] double most(const Spread& now, const Spread& typical) const {
    return now.variance > 2.5 * typical.variance && reserve / 2 > each_step ? reserve / 2 : each_step;
  }
  /// Whether a measurement that is missed with this chance draws on the reserve.
  [[nodiscard]] bool draws_on_reserve(double missed) const { return missed > each_step; }
  [[nodiscard]] MissAllowance drawn_on() const { return {each_step, reserve / 2}; }
};

}  // namespace ccmrmp
