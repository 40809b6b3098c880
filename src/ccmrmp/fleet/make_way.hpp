// Who must move where, so that a robot can get past those that are parked on its way. This is pebble motion
// on the guide grid, among the places where all routes end. A robot in the way is pushed to the nearest place
// off it, and pushes others in turn (as in Push and Swap; Luna and Bekris 2011). If it is shut in, as in a
// dead end, the first robot backs out to let it pass.
#pragma once

#include "ccmrmp/base/random.hpp"
#include "ccmrmp/fleet/schedule.hpp"
#include "ccmrmp/wheeled/world.hpp"

namespace ccmrmp::fleet {

struct Aside {
  int robot;
  Pose refuge;
};

struct WayRequest {
  const Agent& agent;  ///< with its goal; it sets out from the end of its route
  int level;           ///< of the guide grid
  double slack;        ///< sizes, by which everyone keeps farther off
  const Route* route;  ///< the way to clear; if null, one is found on the grid
};

struct WayResult {
  std::optional<std::vector<Aside>> asides;  ///< in order; each is possible once those before it are done
  long work = 0;
};

/// `is_fixed` says for each robot that it cannot move.
WayResult make_way(const WayRequest& request, wheeled::World& world, const Schedule& schedule,
                   const wheeled::Reservations& table, std::span<const std::uint8_t> is_fixed,
                   Random& random);

}  // namespace ccmrmp::fleet
