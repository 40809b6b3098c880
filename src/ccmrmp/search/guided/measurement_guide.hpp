#pragma once

#include "ccmrmp/search/guided/dead_reckoning.hpp"
#include "ccmrmp/search/lattice/route.hpp"

namespace ccmrmp {

/// Corrects the cost-to-go of a robot whose covariance will be too large for its goal unless it measures
/// again: it has to go by a sensing region, or stay with a teammate, and may not leave either too early.
class MeasurementGuide {
 public:
  MeasurementGuide(const World& world, const Query& query, int horizon);

  /// `to_go` is the estimate that ignores measurements.
  [[nodiscard]] double corrected(double to_go, const Vec3& position, int step, const Spread& spread) const;

 private:
  void choose_region();
  void choose_beacon();

  const World* world_;
  const Query* query_;
  DeadReckoning dead_reckoning_;
  double stride_;
  int horizon_;
  const Shape* region_ = nullptr;  ///< the last source of measurements before the goal: this,
  const Track* beacon_ = nullptr;  ///< or this
  double blind_steps_ = std::numeric_limits<double>::infinity();  ///< the steps from it to the goal
  double departure_ = 0;                                          ///< the earliest step at which to leave it
};

}  // namespace ccmrmp
