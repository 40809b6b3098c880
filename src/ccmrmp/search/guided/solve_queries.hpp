#pragma once

#include <optional>
#include <span>
#include <vector>

#include "ccmrmp/search/lattice/route.hpp"

namespace ccmrmp {

/// Motions that do all the queries together, one for each. With `effort` the lattice gets finer, the work
/// larger, and robots with momentum also try halting at every vertex.
std::optional<std::vector<Motion>> solve_queries(const Request& request, std::span<const Query> queries,
                                                 LatticeCache& lattices, int effort,
                                                 const Deadline& deadline);

}  // namespace ccmrmp
