// Motions that are made of straight legs, with waits between them.
#pragma once

#include <optional>
#include <vector>

#include "ccmrmp/search/lattice/route.hpp"

namespace ccmrmp {

struct Leg {
  Vec3 to;
  int departure = 0;        ///< the earliest step at which it sets out
  bool turns_first = true;  ///< from rest, a unicycle faces its way before it drives
  int overlap = 0;  ///< steps before the end of the leg before at which it takes over, so as not to stop
};

/// Continues `motion` to rest at the leg's end. False if steering fails.
bool drive_leg(const Query& query, const Leg& leg, Motion& motion);

/// The quickest motion that it finds along the legs, joining two corners into one and rounding corners where
/// that is safe. None if not even the legs as given are safe.
std::optional<Motion> smoothed(const Request& request, const Query& query, const std::vector<Leg>& legs,
                               const Deadline& deadline);

}  // namespace ccmrmp
