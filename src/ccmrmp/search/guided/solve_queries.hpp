#pragma once

#include <optional>
#include <span>
#include <vector>

#include "ccmrmp/search/lattice/route.hpp"

namespace ccmrmp {

/// A motion for each query, safe together: by best-first search, or for one robot by safe intervals if that
/// fails. With `effort` the lattice gets finer, the work larger, and robots with momentum also try moves from
/// rest to rest.
std::optional<std::vector<Motion>> solve_queries(const Request& request, std::span<const Query> queries,
                                                 LatticeCache& lattices, int effort,
                                                 const Deadline& deadline);

}  // namespace ccmrmp
