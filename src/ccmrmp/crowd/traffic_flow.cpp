#include "ccmrmp/crowd/traffic_flow.hpp"

#include <algorithm>
#include <cmath>

#include "ccmrmp/base/random.hpp"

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

  void reassign(const std::vector<int>& batch) {
    std::vector<int> goals;
    for (const int robot : batch) {
      count(robot, -1);
      goals.push_back(instance_.vertex(instance_.goals()[robot]));
    }
    const std::vector<std::uint8_t> costs = edge_costs();
    std::vector<DistanceTable> tables = distance_tables(graph_, costs, goals);
    for (std::size_t i = 0; i < batch.size(); ++i) {
      tables_[batch[i]] = std::move(tables[i]);
      descend(batch[i], costs);
      count(batch[i], 1);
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

std::vector<DistanceTable> guided_by_flow(const Instance& instance, const FlowPrices& prices,
                                          std::uint64_t seed, const Deadline& deadline) {
  constexpr int kRounds = 2;
  FlowAssignment assignment(instance, prices, seed);
  std::vector<std::vector<int>> batches = instance.batches();
  Random random(seed, 1);
  for (int i = static_cast<int>(batches.size()) - 1; i > 0; --i)
    batches[i].swap(batches[random.below(i + 1)]);
  for (int round = 0; round < kRounds; ++round) {
    for (const std::vector<int>& batch : batches) {
      if (!deadline.expired()) assignment.reassign(batch);
    }
  }
  return std::move(assignment).tables();
}

}  // namespace ccmrmp
