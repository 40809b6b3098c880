// A rough way over the ground, for the trees to sample along where uniform samples make slow progress.
// It is an A* search on a lattice. It knows nothing of speeds or of moving robots, and proves nothing.
#pragma once

#include <vector>

#include "ccmrmp/base/deadline.hpp"
#include "ccmrmp/legged/traffic.hpp"
#include "ccmrmp/legged/trip.hpp"

namespace ccmrmp::legged {

/// Places a third of a body apart, or a leap apart, from start to end. None if `expansions` are not enough.
std::vector<Vec2> find_guide(const Trip& trip, const Traffic& parked, int expansions,
                             const Deadline& deadline);

}  // namespace ccmrmp::legged
