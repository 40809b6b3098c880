#pragma once

#include <vector>

#include "ccmrmp/search/reservations/track.hpp"
#include "ccmrmp/search/setup/world.hpp"

namespace ccmrmp {

/// The dead-reckoning horizon: the steps without measurements after which a robot's covariance is too large
/// for its goal. An estimate that steers searches; nothing is certified by it.
class DeadReckoning {
 public:
  DeadReckoning(const World& world, const Agent& agent);

  /// The steps left to a robot with this covariance; kNever if it does not grow.
  [[nodiscard]] int steps(const Spread& spread) const;
  /// The steps left after a good measurement.
  [[nodiscard]] int longest() const { return unlimited_ ? kNever : static_cast<int>(variances_.size()); }

 private:
  std::vector<double> variances_;  ///< at each blind step, while that is small enough
  double most_;
  bool unlimited_ = false;
};

}  // namespace ccmrmp
