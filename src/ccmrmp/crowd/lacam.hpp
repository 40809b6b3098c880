// Lazy constraints addition search (Okumura 2023): a depth-first search over the team's configurations. PIBT
// proposes each successor. When a configuration comes round again, the next places of more and more robots
// are fixed beforehand, so that in the end every successor is tried.
#pragma once

#include <optional>
#include <vector>

#include "ccmrmp/crowd/pibt.hpp"

namespace ccmrmp {

/// The moves of each tick, from the starts to the goals.
using Ticks = std::vector<std::vector<Placement>>;

struct LacamResult {
  std::optional<Ticks> ticks;
  std::vector<int>
      unfinished;  ///< without a solution: the fewest robots that were ever away from their goals
};

/// Gives up after this many `iterations`, when it has tried every configuration, or at the deadline.
LacamResult lacam(const Instance& instance, std::span<const DistanceTable> guides, Timing timing,
                  std::uint64_t seed, long iterations, const Deadline& deadline);

}  // namespace ccmrmp
