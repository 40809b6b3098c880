// The steps from trips to a plan on a roadmap. They are the same for every kind of robot.
#pragma once

#include "ccmrmp/crowd/tick_paths.hpp"

namespace ccmrmp {

/// The lattice of a roadmap: at levels 0 and 1 the one that fits the obstacles best, at 2 and 3 finer ones.
/// Only level 0 makes do with a partial fit, and takes the lattice of the starts if the obstacles have none.
LatticeFrame choose_frame(const ObstacleIndex& index, const SizeClasses& sizes, std::span<const Trip> trips,
                          int level);

/// One run of LaCAM, which may take twice as long in each `round`. The first follows traffic flow, and later
/// ones the plain distances. Throws OutOfTime.
LacamResult search_roadmap(const Instance& instance, Timing timing, int round, std::uint64_t seed,
                           ThreadPool& pool, const Deadline& deadline);

/// Takes needless moves out of a first plan, with bounded work on one thread so that seeds repeat. Returns
/// its paths. With sequential timing `ticks` are kept in step with them.
std::vector<TickPath> shorten_ticks(const Instance& instance, Timing timing, Ticks& ticks, std::uint64_t seed,
                                    const Deadline& deadline);

/// The same for paths that there are already, and with this much work. Returns the number of improvements.
int refine_ticks(const Instance& instance, Timing timing, std::vector<TickPath>& paths, Ticks& ticks,
                 std::uint64_t seed, double most_nodes, ThreadPool& pool, const Deadline& deadline);

}  // namespace ccmrmp
