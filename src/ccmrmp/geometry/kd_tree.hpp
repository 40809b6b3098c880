// Exact nearest neighbours among points that come and go.
//
// A kd-tree with bucket leaves (Friedman, Bentley and Finkel 1977). A subtree that grows lopsided is built
// again, as in a scapegoat tree (Galperin and Rivest 1993), so no order of inserts makes it deep.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstddef>
#include <limits>
#include <vector>

#include "ccmrmp/simd/leaf_scan.hpp"

namespace ccmrmp {

/// Points and queries are `dim` finite numbers. Any number of threads may query a tree that none changes.
class KdTree {
 public:
  explicit KdTree(int dim);

  /// `id` is not negative and not in the tree. Memory grows with the largest id, so number from 0.
  void insert(int id, const double* point);
  /// `id` is in the tree.
  void remove(int id);
  /// Keeps its memory for the next points.
  void clear();

  [[nodiscard]] int dim() const { return dim_; }
  [[nodiscard]] int size() const { return size_; }
  [[nodiscard]] bool contains(int id) const {
    return id >= 0 && id < static_cast<int>(places_.size()) && places_[id] >= 0;
  }
  /// The edges from the root to the deepest leaf.
  [[nodiscard]] int depth() const { return depth_below(0); }

  /// -1 if the tree is empty.
  [[nodiscard]] int nearest(const double* query) const;
  /// Replaces `ids` with those at most `radius` away, in no special order.
  void within(const double* query, double radius, std::vector<int>& ids) const;

  /// The nearest by `metric(id, euclidean_squared)`, a squared distance no less than its second argument.
  /// -1 if no point's is below `limit`.
  template <class Metric>
  [[nodiscard]] int nearest(const double* query, Metric&& metric, double limit = kInfinity) const {
    const auto scan = CCMRMP_DISPATCH(leaf_within);
    int best = -1;
    visit(query, limit, [&](int leaf) {
      std::array<double, simd::kLeafSize> squared;
      auto mask = scan(coordinates(leaf), dim_, query, limit, squared.data()) & used_slots(leaf);
      for (; mask != 0; mask &= mask - 1) {
        const int slot = std::countr_zero(mask);
        if (squared[slot] >= limit) continue;
        const int id = leaves_[leaf].ids[slot];
        const double distance = metric(id, squared[slot]);
        if (distance >= limit) continue;
        limit = distance;
        best = id;
      }
    });
    return best;
  }

 private:
  static constexpr double kInfinity = std::numeric_limits<double>::infinity();
  /// No child has over 3/4 of its parent's leaves, but for the last few levels.
  static constexpr int kMaxDepth = 96;

  struct Node {
    double split = 0;  ///< points below it are in the first child, points above it in the second
    int axis = -1;     ///< negative in a leaf
    int child = 0;     ///< the first of two adjacent nodes, or a leaf's index in `leaves_`
    int weight = 1;    ///< leaves below
  };
  struct Leaf {
    int count = 0;
    std::array<int, simd::kLeafSize> ids;
  };
  /// One coordinate of every point in a leaf.
  struct alignas(64) Row {
    std::array<double, simd::kLeafSize> values;
  };

  /// Calls `scan(leaf)`, which may lower `limit`, where a point's squared distance could be below `limit`.
  template <class Scan>
  void visit(const double* query, const double& limit, Scan&& scan) const {
    struct Pending {
      int node;
      double squared;
    };
    std::array<Pending, kMaxDepth> stack;
    int pending = 0;
    for (int at = 0;;) {
      while (nodes_[at].axis >= 0) {
        const Node& node = nodes_[at];
        const double gap = query[node.axis] - node.split;
        const int side = gap > 0 ? 1 : 0;
        stack[pending] = {node.child + 1 - side, gap * gap};
        pending += gap * gap < limit ? 1 : 0;  // a branch here could not be predicted
        at = node.child + side;
      }
      scan(nodes_[at].child);
      do {
        if (pending == 0) return;
        at = stack[--pending].node;
      } while (stack[pending].squared >= limit || box_distance_squared(at, query) >= limit);
    }
  }

  [[nodiscard]] double box_distance_squared(int node, const double* query) const {
    const double* bounds = &boxes_[box(node)];
    double sum = 0;
    for (int axis = 0; axis < dim_; ++axis, bounds += 2) {
      const double gap = query[axis] - std::min(std::max(query[axis], bounds[0]), bounds[1]);
      sum += gap * gap;
    }
    return sum;
  }

  [[nodiscard]] std::size_t box(int node) const { return static_cast<std::size_t>(node) * 2 * dim_; }
  [[nodiscard]] std::size_t first_row(int leaf) const { return static_cast<std::size_t>(leaf) * dim_; }
  [[nodiscard]] const double* coordinates(int leaf) const { return rows_[first_row(leaf)].values.data(); }
  [[nodiscard]] std::uint32_t used_slots(int leaf) const {
    return static_cast<std::uint32_t>((std::uint64_t{1} << leaves_[leaf].count) - 1);
  }
  [[nodiscard]] int depth_below(int node) const;

  void empty_box(int node);
  void widen_box(int node, const double* point);
  void put(int leaf, int id, const double* point);
  int new_leaf();
  int new_children();
  void rebuild(int node);
  void gather(int node);
  void build(int node, int* first, int* last);

  int dim_, size_ = 0;
  std::vector<Node> nodes_;
  std::vector<double> boxes_;  ///< per node and axis, the least and greatest coordinate
  std::vector<Leaf> leaves_;
  std::vector<Row> rows_;
  std::vector<int> places_;  ///< per id, leaf * kLeafSize + slot, or -1
  std::vector<int> spare_children_, spare_leaves_;
  std::vector<int> loose_ids_, order_;  ///< the points of a subtree while it is built again
  std::vector<double> loose_points_;
};

}  // namespace ccmrmp
