#pragma once

#include <memory>

#include "ccmrmp/search/lattice/lattice_cache.hpp"
#include "ccmrmp/search/validation/request.hpp"

namespace ccmrmp {

/// The search that the world's options ask for.
std::unique_ptr<LowLevel> make_low_level(Request request, LatticeCache& lattices);

}  // namespace ccmrmp
