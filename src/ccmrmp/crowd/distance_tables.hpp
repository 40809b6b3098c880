#pragma once

#include <cstdint>
#include <span>
#include <vector>

namespace ccmrmp {

/// Edges in compressed rows.
struct Adjacency {
  std::vector<int> begin = {0}, to;

  [[nodiscard]] int vertices() const { return static_cast<int>(begin.size()) - 1; }
  [[nodiscard]] std::span<const int> from(int vertex) const {
    return {to.data() + begin[vertex], to.data() + begin[vertex + 1]};
  }
};

/// The least cost from each vertex to one goal.
using DistanceTable = std::vector<std::int16_t>;
inline constexpr int kUnreachableVertex = 32'000;
inline constexpr int kTablesAtOnce = 16;

/// The tables for up to kTablesAtOnce goals, side by side in vector lanes, by sweeps toward and away from
/// the first goal (as in fast sweeping; Zhao 2005). It is quickest for goals that lie close together.
/// `costs` are by edge, and all 1 if there are none. Every edge must have a reverse.
std::vector<DistanceTable> distance_tables(const Adjacency& graph, std::span<const std::uint8_t> costs,
                                           std::span<const int> goals);

}  // namespace ccmrmp
