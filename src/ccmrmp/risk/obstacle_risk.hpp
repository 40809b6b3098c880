#pragma once

#include "ccmrmp/belief/spread.hpp"
#include "ccmrmp/geometry/shortlist.hpp"

namespace ccmrmp {

/// The chance that a body touches any obstacle or wall (CC-K-CBS, eq. 4). Thread-safe; allocates nothing.
class ObstacleRisk {
 public:
  /// Borrows the index. All that is too far away to look at is charged `tolerance` together.
  ObstacleRisk(const ObstacleIndex& index, double tolerance);

  /// An upper bound: 1 if the nominal centre lies in an obstacle, and 0 if the workspace has none and no
  /// walls.
  double upper(const Vec3& center, const Spread& spread, double radius) const;
  /// The same, and quicker for points along a path. `near` must be of the same index.
  double upper(const Vec3& center, const Spread& spread, double radius, Shortlist& near) const;

  /// The centre strays by more than this many deviations with a chance of at most `tolerance()`.
  double reach() const { return reach_; }
  double tolerance() const { return tolerance_; }

 private:
  struct Near;

  template <class Pieces>
  double upper_among(Pieces& pieces, const Vec3& center, const Spread& spread, double radius) const;

  const ObstacleIndex* index_;
  double tolerance_, reach_;
};

}  // namespace ccmrmp
