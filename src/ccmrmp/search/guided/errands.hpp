#pragma once

#include <optional>
#include <span>
#include <vector>

#include "ccmrmp/search/guided/route.hpp"

namespace ccmrmp {

/// Motions that do all the errands together, one for each. With `effort` the lattice gets finer, the work
/// larger, and robots with momentum also try halting at every vertex.
std::optional<std::vector<Motion>> run_errands(const Assignment& assignment, std::span<const Errand> errands,
                                               Atlas& atlas, int effort, const Deadline& deadline);

}  // namespace ccmrmp
