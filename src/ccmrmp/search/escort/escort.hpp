#pragma once

#include <optional>

#include "ccmrmp/search/lattice/lattice_cache.hpp"
#include "ccmrmp/search/validation/request.hpp"

namespace ccmrmp {

/// Whether some of the group's robots lack fixes that others of it have, and the two can measure each other.
bool has_escorts(const Request& request);

/// One effort of the guided search for such a group.
///
/// Each escort is planned first, a little below its followers' speed and through waypoints near their starts
/// and goals. Each follower then treats it, and the followers before, as sensing regions that move. A
/// follower's covariance is overestimated by a filter of its own; the certificate runs the joint one.
std::optional<Paths> plan_with_escorts(const Request& request, LatticeCache& lattices, int effort,
                                       const Deadline& deadline);

/// Splits the whole team into escorts with their followers, and robots that need none.
/// `alone` is a strict request among no other paths, for trying the latter.
std::vector<std::vector<int>> escort_groups(Request alone, LatticeCache& lattices, const Deadline& deadline);

}  // namespace ccmrmp
