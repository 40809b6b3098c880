#include "ccmrmp/crowd/distance_tables.hpp"

#include <algorithm>
#include <array>
#include <cstring>

namespace ccmrmp {
namespace {

using Lanes = std::array<std::int16_t, kTablesAtOnce>;

/// Lowers a vertex's distances to those through its neighbours. Says if any has changed.
template <bool Weighted>
bool relax_vertex(const Adjacency& graph, const std::uint8_t* costs, int vertex, Lanes* distances) {
  Lanes least;
  least.fill(kUnreachableVertex);
  for (int edge = graph.begin[vertex], end = graph.begin[vertex + 1]; edge < end; ++edge) {
    const Lanes& next = distances[graph.to[edge]];
    const std::int16_t extra = Weighted ? static_cast<std::int16_t>(costs[edge] - 1) : 0;
    for (int lane = 0; lane < kTablesAtOnce; ++lane)
      least[lane] = std::min<std::int16_t>(least[lane], next[lane] + extra);
  }
  const Lanes before = distances[vertex];
  for (int lane = 0; lane < kTablesAtOnce; ++lane)
    least[lane] = std::min<std::int16_t>(least[lane] + 1, before[lane]);
  distances[vertex] = least;
  return std::memcmp(least.data(), before.data(), sizeof least) != 0;
}

}  // namespace

std::vector<DistanceTable> distance_tables(const Adjacency& graph, std::span<const std::uint8_t> costs,
                                           std::span<const int> goals) {
  const int count = graph.vertices();
  Lanes far;
  far.fill(kUnreachableVertex);
  std::vector<Lanes> distances(count, far);
  std::vector<std::uint8_t> stale(count);
  int low = count, high = -1;  // all stale vertices lie between them
  const auto mark_neighbours = [&](int vertex) {
    for (const int next : graph.from(vertex)) {
      stale[next] = 1;
      low = std::min(low, next);
      high = std::max(high, next);
    }
  };
  for (std::size_t lane = 0; lane < goals.size(); ++lane) {
    distances[goals[lane]][lane] = 0;
    mark_neighbours(goals[lane]);
  }
  for (int direction = 1; low <= high; direction = -direction) {
    const int first = direction > 0 ? low : high;
    int last = direction > 0 ? high : low;
    low = count;
    high = -1;
    for (int vertex = first; (last - vertex) * direction >= 0; vertex += direction) {
      if (stale[vertex] == 0) continue;
      stale[vertex] = 0;
      const bool changed = costs.empty() ? relax_vertex<false>(graph, nullptr, vertex, distances.data())
                                         : relax_vertex<true>(graph, costs.data(), vertex, distances.data());
      if (!changed) continue;
      mark_neighbours(vertex);
      last = direction > 0 ? std::max(last, high) : std::min(last, low);
    }
  }
  constexpr int kBlock = 512;  // vertices whose lanes stay in the cache
  std::vector<DistanceTable> tables(goals.size(), DistanceTable(count));
  for (int begin = 0; begin < count; begin += kBlock) {
    for (std::size_t lane = 0; lane < goals.size(); ++lane) {
      std::int16_t* const table = tables[lane].data();
      for (int vertex = begin, end = std::min(count, begin + kBlock); vertex < end; ++vertex)
        table[vertex] = distances[vertex][lane];
    }
  }
  return tables;
}

}  // namespace ccmrmp
