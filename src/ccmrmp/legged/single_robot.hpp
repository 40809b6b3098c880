// Planning for one robot: the straight walk if that will do, else the best of a few shortened RRT routes.
#pragma once

#include "ccmrmp/base/deadline.hpp"
#include "ccmrmp/base/random.hpp"
#include "ccmrmp/legged/query.hpp"
#include "ccmrmp/legged/traffic.hpp"

namespace ccmrmp::legged {

/// The query as one walk, if that is valid and some wait clears it of `traffic`.
std::optional<Route> straight_route(const Query& query, const Traffic& traffic);

/// A short route that is clear of `traffic`, if trees of `samples` find one. `known` is empty or a valid
/// route for this query, which saves finding the way over hard ground again.
std::optional<Route> plan_single_robot(const Query& query, const Traffic& traffic, int samples,
                                       const Route& known, Random& random, const Deadline& deadline);

}  // namespace ccmrmp::legged
