// The nodes of a belief tree, linked by index. A node is a group's joint belief at one step.
#pragma once

#include <span>
#include <vector>

#include "ccmrmp/search/trees/group_validator.hpp"

namespace ccmrmp {

/// The cost-to-come of a node.
struct BranchCost {
  double cost = 0;  ///< steps, summed over the members, with the prices of risk and conflicts
  int conflicts = 0;
};

/// One member's part of a node. Each has its own parent, so that a node can join parts of two branches.
struct Edge {
  int parent = -1;
  Maneuver maneuver;
  int belief = 0;
  double risk = 0, imposed_risk = 0;  ///< the sums of its validations
};

/// Node 0 is the start. Motions are not stored: driving the maneuvers again repeats them.
class Nodes {
 public:
  /// `validator` must outlive it.
  explicit Nodes(GroupValidator& validator);

  /// The cost-to-come after `motions` from the node, which the validator has just accepted.
  [[nodiscard]] BranchCost branch_cost(int from, std::span<const Motion> motions) const;
  /// Adds the end of such motions. The `edges` give the parents and maneuvers.
  int push(int from, std::span<const Motion> motions, std::span<const Edge> edges,
           const BranchCost& branch_cost);
  void pop();

  [[nodiscard]] int size() const { return static_cast<int>(nodes_.size()); }
  [[nodiscard]] int step(int node) const { return nodes_[node].step; }
  [[nodiscard]] double cost(int node) const { return nodes_[node].branch_cost.cost; }
  [[nodiscard]] const Edge& edge(int node, int member) const {
    return edges_[static_cast<std::size_t>(node) * members_ + member];
  }
  [[nodiscard]] const double* state(int node, int member) const {
    return &states_[node * offsets_.back() + offsets_[member]];
  }
  [[nodiscard]] Vec3 position(int node, int member) const {
    return validator_->agent(member).dynamics().position(state(node, member));
  }
  [[nodiscard]] const Spread& spread(int node, int member) const {
    return validator_->spread(member, edge(node, member).belief);
  }
  /// Makes `motion` the member's from its start to the node.
  void replay(int node, int member, Motion& motion) const;
  [[nodiscard]] std::size_t bytes() const {
    return nodes_.size() * sizeof(Node) + edges_.size() * sizeof(Edge) + states_.size() * sizeof(double);
  }

 private:
  struct Node {
    int step = 0;
    BranchCost branch_cost;
  };

  GroupValidator* validator_;
  int members_;
  std::vector<std::size_t> offsets_ = {0};  ///< of each member's state, and of the next node's
  std::vector<Node> nodes_;
  std::vector<Edge> edges_;
  std::vector<double> states_;
};

}  // namespace ccmrmp
