#pragma once

#include "ccmrmp/crowd/tick_paths.hpp"

namespace ccmrmp {

/// Large neighbourhood search (MAPF-LNS; Li et al. 2021): replans a few robots that delay each other, one
/// after another, and keeps the result if it is quicker. Each thread has its own table, and takes in the
/// others' changes. It runs until the deadline, until no robot is delayed, or until each thread's searches
/// have made `most_nodes`. Returns the number of improvements.
int refine(const Instance& instance, Timing timing, std::vector<TickPath>& paths, std::uint64_t seed,
           double most_nodes, ThreadPool& pool, const Deadline& deadline);

}  // namespace ccmrmp
