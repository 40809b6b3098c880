#pragma once

#include <algorithm>
#include <deque>

#include "ccmrmp/geometry/kd_tree.hpp"
#include "ccmrmp/legged/path.hpp"

namespace ccmrmp::legged {

/// One robot's states, linked by moves. It grows from the start, or in reversed time from the goal.
class Tree {
 public:
  static constexpr int kNone = -1;

  struct Node {
    State state;
    int parent;
    int step;   ///< of arrival, in the tree from the start
    Move move;  ///< between it and its parent, in forward time
  };

  Tree(const State& root, bool backward) : backward_(backward) { insert({root, kNone, 0, {}}); }

  [[nodiscard]] bool backward() const { return backward_; }
  [[nodiscard]] int size() const { return index_.size(); }
  const Node& operator[](int id) const { return nodes_[id]; }

  int add(int parent, const Move& move) {
    return insert({backward_ ? move.from : move.to, parent, arrival({&move, 1}, nodes_[parent].step), move});
  }

  /// By ‖Δp‖ + ‖Δv‖.
  [[nodiscard]] int nearest(const State& state) const {
    return index_.nearest(coordinates(state).data(), [&](int id, double) {
      const double distance = (nodes_[id].state.p - state.p).norm() + (nodes_[id].state.v - state.v).norm();
      return distance * distance;
    });
  }

  /// The moves between `id` and the root, in forward time.
  [[nodiscard]] Route branch(int id) const {
    Route moves;
    for (; nodes_[id].parent != kNone; id = nodes_[id].parent) moves.push_back(nodes_[id].move);
    if (!backward_) std::ranges::reverse(moves);
    return moves;
  }

 private:
  static std::array<double, 6> coordinates(const State& s) {
    return {s.p.x(), s.p.y(), s.p.z(), s.v.x(), s.v.y(), s.v.z()};
  }

  int insert(const Node& node) {
    const int id = size();
    nodes_.push_back(node);
    index_.insert(id, coordinates(node.state).data());
    return id;
  }

  bool backward_;
  std::deque<Node> nodes_;
  KdTree index_{6};
};

}  // namespace ccmrmp::legged
