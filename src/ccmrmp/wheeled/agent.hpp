#pragma once

#include "ccmrmp/wheeled/footprint.hpp"
#include "ccmrmp/wheeled/tuning.hpp"
#include "ccmrmp/wheeled/vehicle.hpp"

namespace ccmrmp::wheeled {

/// The poses at which a robot may park.
struct Goal {
  std::vector<Pose> spots;   ///< the best first
  bool any_heading = false;  ///< there is then one spot, with room to turn
};

/// One robot on one trip, with the margins that it keeps.
struct Agent {
  /// The room that there is at a start or goal, which may be less than the robot would keep.
  struct End {
    Vec2 place;
    double to_walls = kInfinity, to_robots = kInfinity;
    bool needs_outline = false;  ///< its box is too near another robot's
  };

  /// The clearance that it must keep at `place`, if it keeps `wanted` elsewhere.
  [[nodiscard]] double wall_margin(Vec2 place, double wanted) const {
    return narrowed(place, wanted, &End::to_walls);
  }
  [[nodiscard]] double robot_margin() const { return kTuning.robot_margin * tube; }
  [[nodiscard]] double least_margin() const { return kTuning.narrowest * vehicle->slow_tube; }
  [[nodiscard]] double comfort() const { return kTuning.comfort * tube; }

  [[nodiscard]] Footprint footprint(const Pose& from, const Segment& segment = {}) const {
    const auto needs_outline = [&](const End& end) {
      return end.needs_outline && is_near(position(from), end);
    };
    return {vehicle->body, from, segment, narrowed(position(from), robot_margin(), &End::to_robots),
            needs_outline(ends[0]) || needs_outline(ends[1])};
  }

  int index = 0;
  const Vehicle* vehicle = nullptr;
  /// The vehicle with its body turned about. Its paths, driven from their ends, are the vehicle's own.
  const Vehicle* mirrored = nullptr;
  double tube = 0;  ///< its vehicle's, or wider
  Pose start;
  Vec2 run_in;  ///< the way that a linear model which starts in motion brakes along, to rest at `start`
  Goal goal;
  std::array<End, 2> ends;

 private:
  [[nodiscard]] bool is_near(Vec2 place, const End& end) const {
    const double near = kTuning.tight_end * vehicle->size;
    return (place - end.place).squared() < near * near;
  }
  [[nodiscard]] double narrowed(Vec2 place, double margin, double End::* room) const {
    for (const End& end : ends) {
      if (end.*room < margin && is_near(place, end)) margin = end.*room;
    }
    return margin;
  }
};

}  // namespace ccmrmp::wheeled
