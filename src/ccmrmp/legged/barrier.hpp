// Names the ground that keeps a robot from walking to its goal. It is an A* search on a lattice, in which
// ground without footholds may be crossed at a high cost. That is an explanation, and proves nothing.
#pragma once

#include <optional>
#include <string>

#include "ccmrmp/base/deadline.hpp"
#include "ccmrmp/legged/query.hpp"

namespace ccmrmp::legged {

struct Barrier {
  std::string description;  ///< as the end of a sentence about the robot; empty if it can walk all the way
  Vec2 place = Vec2::Zero();
};

/// The hardest part of the easiest way, unless `expansions` are not enough to tell.
std::optional<Barrier> find_barrier(const Query& query, int expansions, const Deadline& deadline);

/// To the centimetre, for messages.
std::string shown_place(const Vec2& place);

}  // namespace ccmrmp::legged
