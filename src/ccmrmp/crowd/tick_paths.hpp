// Synchronous plans on the roadmap, by robot.
#pragma once

#include <vector>

#include "ccmrmp/belief/plan.hpp"
#include "ccmrmp/belief/problem.hpp"
#include "ccmrmp/crowd/lacam.hpp"

namespace ccmrmp {

/// A robot's place at each tick up to its arrival, with the obstacle risk of the move there.
using TickPath = std::vector<Instance::Step>;

std::vector<TickPath> split_by_robot(const Instance& instance, const Ticks& ticks);
long sum_of_ticks(const std::vector<TickPath>& paths);

/// The plan for single integrators, who first stand for `hold` steps. A tick lasts as long as its longest
/// move needs.
Plan drive_synchronously(const Problem& problem, const Instance& instance, const std::vector<TickPath>& paths,
                         int hold, ThreadPool& pool, const Deadline& deadline);

}  // namespace ccmrmp
