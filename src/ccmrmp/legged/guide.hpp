// A guide path over the ground, for the trees to sample along where uniform samples make slow progress.
// It is an A* search (Hart, Nilsson and Raphael 1968) on a lattice, which ignores speeds and moving robots.
#pragma once

#include <vector>

#include "ccmrmp/base/deadline.hpp"
#include "ccmrmp/legged/query.hpp"
#include "ccmrmp/legged/traffic.hpp"

namespace ccmrmp::legged {

/// Places a third of a body apart, or a leap apart, from start to end. None if `expansions` are not enough.
std::vector<Vec2> find_guide(const Query& query, const Traffic& parked, int expansions,
                             const Deadline& deadline);

}  // namespace ccmrmp::legged
