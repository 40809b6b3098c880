#include "ccmrmp/crowd/distance_tables.hpp"

#include <algorithm>
#include <array>
#include <cstring>
#include <utility>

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

/// The vertices that the goals can reach, breadth first from one goal of each component.
std::vector<int> sweep_order(const Adjacency& graph, std::span<const int> goals) {
  std::vector<int> order(graph.vertices() + 1);
  std::vector<std::uint8_t> is_listed(graph.vertices());
  int size = 0, head = 0;
  const auto list = [&](int vertex) {  // without a branch, which could not be predicted
    order[size] = vertex;
    size += 1 - std::exchange(is_listed[vertex], 1);
  };
  for (const int goal : goals) {
    for (list(goal); head < size; ++head) std::ranges::for_each(graph.from(order[head]), list);
  }
  order.resize(size);
  return order;
}

}  // namespace

std::vector<DistanceTable> distance_tables(const Adjacency& graph, std::span<const std::uint8_t> costs,
                                           std::span<const int> goals) {
  const int count = graph.vertices();
  Lanes far;
  far.fill(kUnreachableVertex);
  std::vector<Lanes> distances(count, far);
  std::vector<std::uint8_t> stale(count);
  const auto mark_neighbours = [&](int vertex) {
    for (const int next : graph.from(vertex)) stale[next] = 1;
  };
  for (std::size_t lane = 0; lane < goals.size(); ++lane) {
    distances[goals[lane]][lane] = 0;
    mark_neighbours(goals[lane]);
  }
  std::vector<int> order = sweep_order(graph, goals);
  for (bool has_changed = true; std::exchange(has_changed, false);) {
    std::ranges::reverse(order);
    for (const int vertex : order) {
      if (std::exchange(stale[vertex], 0) == 0) continue;
      if (costs.empty() ? relax_vertex<false>(graph, nullptr, vertex, distances.data())
                        : relax_vertex<true>(graph, costs.data(), vertex, distances.data())) {
        mark_neighbours(vertex);
        has_changed = true;
      }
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
