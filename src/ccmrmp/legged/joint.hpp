// RRT-Connect in the joint space of any number of robots (Brundavanam, Raman and Ologan, Algorithm 3).
//
// At a node every robot is at rest. That halves the dimension, and lets walks and leaps of any duration share
// an edge. Unlike the paper's, an edge is checked between all pairs of robots at every step. Shortcutting
// then takes out the stops that are not needed.
#pragma once

#include "ccmrmp/base/deadline.hpp"
#include "ccmrmp/base/random.hpp"
#include "ccmrmp/legged/query.hpp"
#include "ccmrmp/legged/traffic.hpp"

namespace ccmrmp::legged {

/// A path for each query, clear of each other and of `traffic`; or none, if `samples` are not enough.
std::vector<PathPointer> plan_jointly(const std::vector<Query>& queries, const Traffic& traffic, int samples,
                                      Random& random, const Deadline& deadline);

}  // namespace ccmrmp::legged
