#pragma once

#include <optional>

#include "ccmrmp/search/lattice/route.hpp"

namespace ccmrmp {

/// Safe interval path planning (Phillips and Likhachev 2011) at any angle (Yakovlev and Andreychuk 2017).
///
/// A node is a vertex of the lattice and an interval in which the robot can stand there, so a wait of any
/// length is one move. The robot drives straight from rest to rest, from the last node or from the one before
/// it, and a move is checked only when it comes to the front of the queue. The motion has no conflict with
/// the others' paths. It needs a robot whose covariance does not depend on its path. Its work grows fourfold
/// with each `effort`.
std::optional<Motion> safe_interval_search(const Request& request, const Query& query, Route& route,
                                           int effort, const Deadline& deadline);

}  // namespace ccmrmp
