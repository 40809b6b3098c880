#include "ccmrmp/crowd/traffic_flow.hpp"

#include <algorithm>
#include <cmath>
#include <ranges>

#include "ccmrmp/base/random.hpp"
#include "ccmrmp/base/shuffle.hpp"

namespace ccmrmp {
namespace {

/// How many robots pass a vertex on average, if all take shortest paths.
double mean_flow(const Instance& instance) {
  double edges = 0;
  for (int robot = 0; robot < instance.robots(); ++robot)
    edges += instance.distance(robot, instance.vertex(instance.starts()[robot]));
  return edges / instance.vertices();
}

class FlowAssignment {
 public:
  FlowAssignment(const Instance& instance, const FlowPrices& prices, std::uint64_t seed)
      : instance_(instance),
        graph_(instance.graph(0)),
        prices_(prices),
        random_(seed),
        mean_flow_(mean_flow(instance)),
        flows_(graph_.to.size()),
        entries_(graph_.vertices()),
        is_goal_(graph_.vertices()),
        paths_(instance.robots()),
        tables_(instance.robots()) {
    for (int vertex = 0; vertex < graph_.vertices(); ++vertex) {
      for (const int next : graph_.from(vertex)) {
        reverse_.push_back(
            graph_.begin[next] +
            static_cast<int>(std::ranges::find(graph_.from(next), vertex) - graph_.from(next).begin()));
      }
    }
    for (int robot = 0; robot < instance.robots(); ++robot) {
      is_goal_[instance.vertex(instance.goals()[robot])] = true;
    }
  }

  /// These batches take their cheapest paths at once.
  void reassign(std::span<const std::vector<int>> batches, ThreadPool& pool, const Deadline& deadline) {
    for (const int robot : batches | std::views::join) count(robot, -1);
    const std::vector<std::uint8_t> costs = edge_costs();
    pool.run(static_cast<int>(batches.size()), deadline, [&](int index, int /*worker*/) {
      const std::vector<int>& batch = batches[index];
      std::vector<int> goals(batch.size());
      std::ranges::transform(batch, goals.begin(),
                             [&](int robot) { return instance_.vertex(instance_.goals()[robot]); });
      std::vector<DistanceTable> tables = distance_tables(graph_, costs, goals);
      for (std::size_t i = 0; i < batch.size(); ++i) tables_[batch[i]] = std::move(tables[i]);
    });
    for (const int robot : batches | std::views::join) {
      descend(robot, costs);
      count(robot, 1);
    }
  }

  std::vector<DistanceTable> tables() && { return std::move(tables_); }

 private:
  [[nodiscard]] std::vector<std::uint8_t> edge_costs() const {
    std::vector<std::uint8_t> costs(flows_.size());
    for (std::size_t edge = 0; edge < costs.size(); ++edge) {
      const int to = graph_.to[edge];
      const double with = flows_[edge], against = flows_[reverse_[edge]];
      double extra = prices_.busy * entries_[to] / (mean_flow_ + 1);
      const auto ways = static_cast<double>(std::max<std::size_t>(graph_.from(to).size(), 2));
      extra += prices_.contraflow * 2 / ways * against / (with + against + 1) +
               (ways == 2 && is_goal_[to] ? prices_.parked : 0);
      costs[edge] = static_cast<std::uint8_t>(1.5 + std::min(extra, 30.0));
    }
    return costs;
  }

  void descend(int robot, const std::vector<std::uint8_t>& costs) {
    const DistanceTable& table = tables_[robot];
    paths_[robot].clear();
    for (int vertex = instance_.vertex(instance_.starts()[robot]);
         table[vertex] > 0 && table[vertex] < kUnreachableVertex;) {
      int chosen = -1;
      for (int edge = graph_.begin[vertex], ties = 0; edge < graph_.begin[vertex + 1]; ++edge) {
        if (table[graph_.to[edge]] + costs[edge] == table[vertex] && random_.below(++ties) == 0)
          chosen = edge;
      }
      vertex = graph_.to[paths_[robot].emplace_back(chosen)];
    }
  }

  void count(int robot, int sign) {
    for (const int edge : paths_[robot]) {
      flows_[edge] += sign;
      entries_[graph_.to[edge]] += sign;
    }
  }

  const Instance& instance_;
  const Adjacency& graph_;
  FlowPrices prices_;
  Random random_;
  double mean_flow_;
  std::vector<int> reverse_, flows_;  ///< by edge
  std::vector<int> entries_;          ///< by vertex
  std::vector<bool> is_goal_;
  std::vector<std::vector<int>> paths_;  ///< of edges
  std::vector<DistanceTable> tables_;
};

}  // namespace

std::vector<DistanceTable> guided_by_flow(const Instance& instance, const FlowPrices& prices, int rounds,
                                          std::uint64_t seed, ThreadPool& pool, const Deadline& deadline) {
  constexpr std::size_t kUpdates = 64;  // of the prices, in a round

  FlowAssignment assignment(instance, prices, seed);
  std::vector<std::vector<int>> batches = instance.batches();
  Random random(seed, 1);
  shuffle(batches, random);
  const std::size_t at_once = 1 + batches.size() / kUpdates;
  for (int round = 0; round < rounds; ++round) {
    for (std::size_t first = 0; first < batches.size() && !deadline.expired(); first += at_once)
      assignment.reassign(std::span(batches).subspan(first, std::min(at_once, batches.size() - first)), pool,
                          deadline);
  }
  return std::move(assignment).tables();
}

}  // namespace ccmrmp
