#pragma once

#include <array>
#include <vector>

#include "ccmrmp/base/deadline.hpp"
#include "ccmrmp/geometry/obstacle_index.hpp"

namespace ccmrmp {

/// A raster of points in a band along the obstacles. Those in narrow places are moved onto the medial axis if
/// it is near, so that some lie in the very middle of each door and lane (Wilmarth, Amato and Stiller 1999).
class ClearanceSamples {
 public:
  struct Sample {
    Vec3 point;
    double clearance;
    int cell;
    bool medial;            ///< on the medial axis
    bool between_opposite;  ///< and between obstacles on opposite sides, as in a door or lane
    /// The move that adds a unit of clearance; in a corner, from both walls. Zero if it is not near a wall.
    Vec3 outward = Vec3::Zero();
  };
  struct Limits {
    double spacing;
    double least, narrow, band;  ///< clearances: of any sample, of those that are moved, and the greatest
  };

  /// Incomplete if the deadline expires.
  ClearanceSamples(const ObstacleIndex& index, const Limits& limits, const Deadline& deadline);

  [[nodiscard]] int size() const { return static_cast<int>(samples_.size()); }
  [[nodiscard]] const Sample& operator[](int sample) const { return samples_[sample]; }
  [[nodiscard]] const Limits& limits() const { return limits_; }
  /// The sample of the raster cell that holds the point, or -1.
  [[nodiscard]] int at(const Vec3& point) const;
  /// The sample that a point makes, as if it were on the raster. Its `cell` is -1.
  [[nodiscard]] Sample retract(const Vec3& point, double farthest) const;

  template <class Visit>
  void for_each_neighbour(int sample, Visit&& visit) const {
    for (const int jump : jumps_) {
      if (const int other = by_cell_[samples_[sample].cell + jump]; other >= 0) visit(other);
    }
  }

 private:
  void sample_block(const std::array<int, 3>& first, int side);

  const ObstacleIndex* index_;
  Limits limits_;
  std::array<int, 3> cells_{1, 1, 1};  ///< with an empty rim
  std::vector<int> by_cell_, jumps_;
  std::vector<Sample> samples_;
};

}  // namespace ccmrmp
