#pragma once

#include <memory>

#include "ccmrmp/search/assignment.hpp"
#include "ccmrmp/search/guided/atlas.hpp"

namespace ccmrmp {

/// The search that the world's options ask for.
std::unique_ptr<LowLevel> make_low_level(Assignment assignment, Atlas& atlas);

}  // namespace ccmrmp
