// The biases that keep a cooperating group together. They are our reading of summaries of Theurkauf, Ahmed
// and Lahijanian 2025, and not that paper's own definitions.
#pragma once

#include <unordered_map>
#include <vector>

#include "ccmrmp/search/trees/belief_space.hpp"

namespace ccmrmp {

/// State cloning: moves all other aims beside that of one member, within the range of a link.
void clone_aims(const GroupValidator& validator, Random& random, BeliefPoint& target);

/// For distance weighting: the distances from each member to its nearest teammate, summed.
double scatter(const Nodes& nodes, int members, int node);

/// Re-branching: gives one member its motion from another branch that is as long and ends near a teammate.
class Rebrancher {
 public:
  /// `validator` and `nodes` must outlive it.
  Rebrancher(GroupValidator& validator, const Nodes& nodes);

  /// Makes the node's branch one to take from.
  void note(int node) { by_step_[nodes_->step(node)].push_back(node); }
  /// Whether the validator accepts such a variant of the branch to `node`, validated again from the start.
  bool splice(int node, Random& random, const Deadline& deadline);

  /// Of the last splice that succeeded.
  [[nodiscard]] std::span<const Motion> motions() const { return motions_; }
  [[nodiscard]] std::span<const Edge> edges() const { return edges_; }

 private:
  GroupValidator* validator_;
  const Nodes* nodes_;
  std::unordered_map<int, std::vector<int>> by_step_;
  std::vector<Motion> motions_;
  std::vector<Edge> edges_;
};

}  // namespace ccmrmp
