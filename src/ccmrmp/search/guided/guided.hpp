#pragma once

#include <optional>

#include "ccmrmp/search/lattice/lattice_cache.hpp"
#include "ccmrmp/search/validation/request.hpp"

namespace ccmrmp {

/// One effort of the guided search: the whole group, jointly, from its starts to its goals.
std::optional<Paths> plan_jointly(const Request& request, LatticeCache& lattices, int effort,
                                  const Deadline& deadline);

}  // namespace ccmrmp
