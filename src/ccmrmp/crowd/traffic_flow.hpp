#pragma once

#include "ccmrmp/crowd/instance.hpp"

namespace ccmrmp {

/// Extra costs of an edge, in edges.
struct FlowPrices {
  double contraflow =
      1.3;  ///< in a single-file lane whose robots all go the other way; less where there is more room
  double parked = 0.7;  ///< into a single-file lane's vertex that is somebody's goal
  double busy = 0.2;    ///< for each mean flow's worth of robots that enter the same vertex
};

/// Distance tables that lead robots round oncoming and parked ones (traffic flow optimisation; Chen et al.
/// 2024). Batch after batch takes its cheapest paths, given the flows of the others. The team is of one size
/// class. Incomplete if the deadline expires.
std::vector<DistanceTable> guided_by_flow(const Instance& instance, const FlowPrices& prices,
                                          std::uint64_t seed, const Deadline& deadline);

}  // namespace ccmrmp
