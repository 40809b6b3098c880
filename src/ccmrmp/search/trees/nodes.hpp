// The nodes of a belief tree, linked by index. A node is a group's joint belief at one step.
#pragma once

#include <span>
#include <vector>

#include "ccmrmp/search/trees/group_screen.hpp"

namespace ccmrmp {

/// What a branch has run up.
struct Tally {
  double cost = 0;  ///< steps, summed over the members, with the prices of risk and clashes
  int clashes = 0;
};

/// One member's part of a node. Each has its own parent, so that a node can join parts of two branches.
struct Limb {
  int parent = -1;
  Maneuver maneuver;
  int belief = 0;
  double risk = 0, imposed = 0;  ///< the sums of its verdicts
};

/// Node 0 is the start. Motions are not stored: driving the maneuvers again repeats them.
class Nodes {
 public:
  /// `screen` must outlive it.
  explicit Nodes(GroupScreen& screen);

  /// What the branch to `from` runs up with `motions`, which the screen has just accepted, after it.
  [[nodiscard]] Tally tally(int from, std::span<const Motion> motions) const;
  /// Adds the end of such motions. The `limbs` give the parents and maneuvers.
  int push(int from, std::span<const Motion> motions, std::span<const Limb> limbs, const Tally& tally);
  void pop();

  [[nodiscard]] int size() const { return static_cast<int>(nodes_.size()); }
  [[nodiscard]] int step(int node) const { return nodes_[node].step; }
  [[nodiscard]] double cost(int node) const { return nodes_[node].tally.cost; }
  [[nodiscard]] const Limb& limb(int node, int member) const {
    return limbs_[static_cast<std::size_t>(node) * members_ + member];
  }
  [[nodiscard]] const double* state(int node, int member) const {
    return &states_[node * offsets_.back() + offsets_[member]];
  }
  [[nodiscard]] Vec3 position(int node, int member) const {
    return screen_->agent(member).dynamics().position(state(node, member));
  }
  [[nodiscard]] const Spread& spread(int node, int member) const {
    return screen_->spread(member, limb(node, member).belief);
  }
  /// Makes `motion` the member's from its start to the node.
  void replay(int node, int member, Motion& motion) const;
  [[nodiscard]] std::size_t bytes() const {
    return nodes_.size() * sizeof(Node) + limbs_.size() * sizeof(Limb) + states_.size() * sizeof(double);
  }

 private:
  struct Node {
    int step = 0;
    Tally tally;
  };

  GroupScreen* screen_;
  int members_;
  std::vector<std::size_t> offsets_ = {0};  ///< of each member's state, and of the next node's
  std::vector<Node> nodes_;
  std::vector<Limb> limbs_;
  std::vector<double> states_;
};

}  // namespace ccmrmp
