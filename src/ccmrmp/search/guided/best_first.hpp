#pragma once

#include <optional>
#include <span>
#include <vector>

#include "ccmrmp/search/guided/route.hpp"

namespace ccmrmp {

/// Searches space and time for motions that do all the errands together, one motion for each.
///
/// It is a weighted A* over the moves of each robot's own model, led by its route. A move is judged only
/// when it comes to the front of the queue. A group's robots take turns, the one furthest behind in time
/// first (operator decomposition; Standley 2010). With `effort`, the lattice gets finer and the work larger.
std::optional<std::vector<Motion>> best_first(const Assignment& assignment, std::span<const Errand> errands,
                                              Atlas& atlas, int effort, const Deadline& deadline);

}  // namespace ccmrmp
