#pragma once

#include "ccmrmp/crowd/lacam.hpp"

namespace ccmrmp {

struct RestartLimits {
  int rounds;    ///< of a few runs each
  double until;  ///< no round begins after this many seconds of the deadline
};

/// Runs LaCAM again, guided by traffic flow at various prices, and keeps the quickest plan. It also stops
/// once it gains little. The result does not depend on the threads. Returns the number of improvements.
int restart_with_guidance(const Instance& instance, Timing timing, Ticks& ticks, std::uint64_t seed,
                          const RestartLimits& limits, ThreadPool& pool, const Deadline& deadline);

}  // namespace ccmrmp
