// Belief-RRT, Belief-SST and Belief-EST for one robot or a group: Belief-A (Ho, Sunberg and Lahijanian 2022)
// with steered motions beside the random ones, and with tries to drive straight to the goal.
#pragma once

#include <limits>
#include <memory>
#include <optional>
#include <vector>

#include "ccmrmp/search/trees/biases.hpp"
#include "ccmrmp/search/trees/selection.hpp"
#include "ccmrmp/search/trees/steering.hpp"

namespace ccmrmp {

/// One tree, and the cheapest way to the goals that it has found.
class BeliefTree {
 public:
  /// `request` must outlive it. Trees of one seed and different `stream`s are independent.
  BeliefTree(const Request& request, LowLevelKind kind, std::uint64_t stream = 0);
  BeliefTree(const BeliefTree&) = delete;
  BeliefTree& operator=(const BeliefTree&) = delete;
  ~BeliefTree() = default;

  /// Draws a target, selects a node, and tries one motion from it.
  void iterate(const Deadline& deadline);
  void tolerate(Tolerance tolerance) { validator_->tolerate(tolerance); }

  [[nodiscard]] bool has_plan() const { return !best_.empty(); }
  /// Of its plan; the cost is infinite without one, and falls with each new one.
  [[nodiscard]] const BranchCost& branch_cost() const { return best_cost_; }
  /// Validates its plan again, as the others' paths may have changed, and forgets one that no longer holds.
  std::optional<Paths> paths(const Deadline& deadline);

  [[nodiscard]] long iterations() const { return iterations_; }
  [[nodiscard]] int active_nodes() const { return selection_->active(); }
  /// Roughly, the memory that it takes.
  [[nodiscard]] std::size_t bytes() const;

 private:
  void draw_target(BeliefPoint& target);
  int select();
  /// SST's pruning, before validation: the proposal ends beside a cheaper node, or cannot beat the plan.
  bool proposal_is_dominated(int from);
  /// Adds the end of accepted motions, if the selection keeps it. Returns its number, or -1.
  int add(int from, std::span<const Motion> motions, std::span<const Edge> edges);
  [[nodiscard]] bool is_tolerated(const BranchCost& branch_cost) const;
  void try_to_finish(int node, bool certainly, const Deadline& deadline);

  bool linked_, predictable_;
  Biases biases_;
  Random random_;
  std::unique_ptr<GroupValidator> validator_;
  Nodes nodes_;
  BeliefSpace space_;
  std::unique_ptr<Selection> selection_;
  Steering steering_;
  Rebrancher rebrancher_;
  BeliefPoint target_, candidate_, newest_;
  long iterations_ = 0;
  std::vector<Motion> best_;
  BranchCost best_cost_{std::numeric_limits<double>::infinity()};
};

}  // namespace ccmrmp
