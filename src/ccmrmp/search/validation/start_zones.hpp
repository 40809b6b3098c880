#pragma once

#include <span>
#include <vector>

#include "ccmrmp/search/reservations/reservation_table.hpp"
#include "ccmrmp/search/setup/world.hpp"

namespace ccmrmp {

/// Where robots stand before they have a path. A search that ignored them could block some in.
class StartZones {
 public:
  explicit StartZones(const World& world);

  /// How many of the steps after `step` the mover spends too near a robot that has no path in the reservation
  /// table, is not in its group and cannot be expected to have left; late steps count for less.
  [[nodiscard]] double steps_within(const Agent& mover, std::span<const Vec3> positions, int step,
                                    const ReservationTable& reservations, std::span<const int> group) const;

 private:
  struct Start {
    Vec3 position;
    double safety_radius;
    int gone;  ///< the step by which it can be out of the way
  };

  std::vector<Start> starts_;
  MotionIndex index_;
  double widest_ = 0;
  int last_ = 0;
};

}  // namespace ccmrmp
