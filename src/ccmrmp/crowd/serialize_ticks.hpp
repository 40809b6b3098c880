#pragma once

#include <optional>
#include <vector>

#include "ccmrmp/crowd/tick_paths.hpp"

namespace ccmrmp {

/// The paths' moves, in each tick in an order in which each is safe while all other robots stand still. None
/// if it finds no such order. It first tries the order of the `earlier` plan that the paths were refined
/// from.
std::optional<Ticks> serialize_ticks(const Instance& instance, const std::vector<TickPath>& paths,
                                     const Ticks& earlier);

}  // namespace ccmrmp
