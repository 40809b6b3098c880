#pragma once

#include <vector>

#include "ccmrmp/base/thread_pool.hpp"
#include "ccmrmp/belief/schedule.hpp"
#include "ccmrmp/execution/wheeled_runs.hpp"

namespace ccmrmp {

/// What all runs of one wheeled robot share: its gains along its plan.
struct WheeledTable {
  law::Plant<float> plant{};
  /// Until the robot is surely at rest after its arrival, which may be after the plan's last step.
  std::vector<simd::WheeledStep> steps;
  std::vector<Spread> spreads;  ///< of its position from step 0, to first order; empty unless asked for
};

/// By robot, with nothing in those of the others; empty if no robot is wheeled. It is incomplete if
/// `deadline` is cancelled.
std::vector<WheeledTable> tabulate_wheeled(const Schedule& schedule, bool with_spreads, ThreadPool& pool,
                                           const Deadline& deadline);

}  // namespace ccmrmp
