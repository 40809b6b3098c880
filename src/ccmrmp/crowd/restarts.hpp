#pragma once

#include "ccmrmp/crowd/lacam.hpp"

namespace ccmrmp {

/// Runs LaCAM again, guided by traffic flow at various prices, and keeps the quickest plan. No round of runs
/// begins after `until` seconds of the deadline, or once they gain little. Returns the number of
/// improvements.
int restart_with_guidance(const Instance& instance, Timing timing, Ticks& ticks, std::uint64_t seed,
                          double until, ThreadPool& pool, const Deadline& deadline);

}  // namespace ccmrmp
