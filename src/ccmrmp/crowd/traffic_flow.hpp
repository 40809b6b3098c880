#pragma once

#include "ccmrmp/base/tuning.hpp"
#include "ccmrmp/crowd/instance.hpp"

namespace ccmrmp {

using FlowPrices = Tuning::Flow;

/// Distance tables that lead robots round oncoming and parked ones (traffic flow optimisation; Chen et al.
/// 2024). In each of `rounds`, batch after batch takes its cheapest paths, given the flows of the others. The
/// team is of one size class. Incomplete if the deadline expires.
std::vector<DistanceTable> guided_by_flow(const Instance& instance, const FlowPrices& prices, int rounds,
                                          std::uint64_t seed, ThreadPool& pool, const Deadline& deadline);

}  // namespace ccmrmp
