#pragma once

#include "ccmrmp/crowd/precedence.hpp"
#include "ccmrmp/search/setup/world.hpp"

namespace ccmrmp {

/// Continues each robot's motion, which has brought it to rest at its start in the sequence, to its goal.
/// Every robot drives as fast as its limits allow while it can still stop short of each place that it may not
/// enter yet. It rounds a corner where that takes it no farther than `leeway` from its path. Throws
/// OffRoadmap for a robot whose steering fails, or OutOfTime.
void drive_in_order(const World& world, const MoveSequence& sequence,
                    const std::vector<std::vector<Precedence>>& precedences, double leeway,
                    std::vector<Motion>& motions, const Deadline& deadline);

}  // namespace ccmrmp
