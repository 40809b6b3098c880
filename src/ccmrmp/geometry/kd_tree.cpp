#include "ccmrmp/geometry/kd_tree.hpp"

#include <numeric>

#include "ccmrmp/base/invalid_input.hpp"

namespace ccmrmp {

using simd::kLeafSize;

KdTree::KdTree(int dim) : dim_(dim) {
  if (dim < 1) throw InvalidInput(message("a kd-tree's dimension is ", dim, "; it must be at least 1"));
  clear();
}

void KdTree::clear() {
  size_ = 0;
  leaves_.clear();
  rows_.clear();
  places_.clear();
  spare_children_.clear();
  spare_leaves_.clear();
  nodes_.assign(1, Node{.child = new_leaf()});
  boxes_.resize(box(1));
  empty_box(0);
}

void KdTree::insert(int id, const double* point) {
  if (id < 0 || contains(id)) {
    throw InvalidInput(message("a kd-tree got id ", id, "; ids must be distinct and not negative"));
  }
  if (id >= static_cast<int>(places_.size())) places_.resize(static_cast<std::size_t>(id) + 1, -1);
  std::array<int, kMaxDepth> path;
  int length = 0, at = 0;
  for (; nodes_[at].axis >= 0; at = nodes_[at].child + (point[nodes_[at].axis] > nodes_[at].split ? 1 : 0)) {
    widen_box(at, point);
    path[length++] = at;
  }
  widen_box(at, point);
  put(nodes_[at].child, id, point);
  ++size_;
  if (leaves_[nodes_[at].child].count < kLeafSize) return;

  const auto reweigh = [&] {
    for (int i = length - 1; i >= 0; --i) {
      Node& node = nodes_[path[i]];
      node.weight = nodes_[node.child].weight + nodes_[node.child + 1].weight;
    }
  };
  rebuild(at);
  reweigh();
  for (int i = 0; i < length; ++i) {
    const Node& node = nodes_[path[i]];
    const int heavier = std::max(nodes_[node.child].weight, nodes_[node.child + 1].weight);
    if (node.weight <= 8 || heavier <= 0.75 * node.weight) continue;
    rebuild(path[i]);
    length = i;
    reweigh();
  }
}

void KdTree::remove(int id) {
  if (!contains(id)) throw InvalidInput(message("id ", id, " is not in the kd-tree"));
  const int index = places_[id] / kLeafSize, slot = places_[id] % kLeafSize;
  Leaf& leaf = leaves_[index];
  const int last = --leaf.count;
  for (int axis = 0; axis < dim_; ++axis) {
    auto& row = rows_[first_row(index) + axis].values;
    row[slot] = row[last];
    row[last] = kInfinity;
  }
  leaf.ids[slot] = leaf.ids[last];
  places_[leaf.ids[slot]] = places_[id];
  places_[id] = -1;
  --size_;
  if (nodes_[0].weight > 1 + size_ / (kLeafSize / 8)) rebuild(0);  // its leaves are nearly empty
}

int KdTree::nearest(const double* query) const {
  const auto scan = CCMRMP_DISPATCH(leaf_nearest);
  double least = kInfinity;
  int best = -1;
  visit(query, least, [&](int leaf) {
    const int slot = scan(coordinates(leaf), dim_, query, &least);
    if (slot >= 0) best = leaves_[leaf].ids[slot];
  });
  return best;
}

void KdTree::within(const double* query, double radius, std::vector<int>& ids) const {
  ids.clear();
  if (!(radius >= 0)) return;
  const auto scan = CCMRMP_DISPATCH(leaf_within);
  const double limit = radius * radius;
  const double above_limit = limit * (1 + 0x1p-52) + std::numeric_limits<double>::min();
  visit(query, above_limit, [&](int leaf) {
    std::array<double, kLeafSize> squared;
    auto mask = scan(coordinates(leaf), dim_, query, limit, squared.data()) & used_slots(leaf);
    for (; mask != 0; mask &= mask - 1) ids.push_back(leaves_[leaf].ids[std::countr_zero(mask)]);
  });
}

int KdTree::depth_below(int node) const {
  if (nodes_[node].axis < 0) return 0;
  return 1 + std::max(depth_below(nodes_[node].child), depth_below(nodes_[node].child + 1));
}

void KdTree::empty_box(int node) {
  double* bounds = &boxes_[box(node)];
  for (int axis = 0; axis < dim_; ++axis, bounds += 2) {
    bounds[0] = kInfinity;
    bounds[1] = -kInfinity;
  }
}

void KdTree::widen_box(int node, const double* point) {
  double* bounds = &boxes_[box(node)];
  for (int axis = 0; axis < dim_; ++axis, bounds += 2) {
    bounds[0] = std::min(bounds[0], point[axis]);
    bounds[1] = std::max(bounds[1], point[axis]);
  }
}

void KdTree::put(int leaf, int id, const double* point) {
  const int slot = leaves_[leaf].count++;
  leaves_[leaf].ids[slot] = id;
  for (int axis = 0; axis < dim_; ++axis) rows_[first_row(leaf) + axis].values[slot] = point[axis];
  places_[id] = leaf * kLeafSize + slot;
}

int KdTree::new_leaf() {
  if (spare_leaves_.empty()) {
    spare_leaves_.push_back(static_cast<int>(leaves_.size()));
    leaves_.emplace_back();
    rows_.resize(rows_.size() + dim_);
  }
  const int leaf = spare_leaves_.back();
  spare_leaves_.pop_back();
  leaves_[leaf].count = 0;
  for (int axis = 0; axis < dim_; ++axis) rows_[first_row(leaf) + axis].values.fill(kInfinity);
  return leaf;
}

int KdTree::new_children() {
  if (spare_children_.empty()) {
    spare_children_.push_back(static_cast<int>(nodes_.size()));
    nodes_.resize(nodes_.size() + 2);
    boxes_.resize(box(static_cast<int>(nodes_.size())));
  }
  const int first = spare_children_.back();
  spare_children_.pop_back();
  return first;
}

void KdTree::rebuild(int node) {
  loose_ids_.clear();
  loose_points_.clear();
  gather(node);
  order_.resize(loose_ids_.size());
  std::iota(order_.begin(), order_.end(), 0);
  build(node, order_.data(), order_.data() + order_.size());
}

/// Takes the points out of a subtree, and frees all that is below its root.
void KdTree::gather(int node) {
  const int child = nodes_[node].child;
  if (nodes_[node].axis >= 0) {
    gather(child);
    gather(child + 1);
    spare_children_.push_back(child);
    return;
  }
  for (int slot = 0; slot < leaves_[child].count; ++slot) {
    loose_ids_.push_back(leaves_[child].ids[slot]);
    for (int axis = 0; axis < dim_; ++axis)
      loose_points_.push_back(rows_[first_row(child) + axis].values[slot]);
  }
  spare_leaves_.push_back(child);
}

/// Halves the points by rank along their widest axis, so that equal points are split as well.
void KdTree::build(int node, int* first, int* last) {
  const auto point = [this](int index) { return &loose_points_[static_cast<std::size_t>(index) * dim_]; };
  empty_box(node);
  for (const int* index = first; index != last; ++index) widen_box(node, point(*index));
  if (last - first < kLeafSize) {
    nodes_[node] = Node{.child = new_leaf()};
    for (const int* index = first; index != last; ++index)
      put(nodes_[node].child, loose_ids_[*index], point(*index));
    return;
  }
  int axis = 0;
  double widest = 0;
  const double* bounds = &boxes_[box(node)];
  for (int other = 0; other < dim_; ++other, bounds += 2) {
    if (bounds[1] - bounds[0] <= widest) continue;
    widest = bounds[1] - bounds[0];
    axis = other;
  }
  int* middle = first + (last - first) / 2;
  std::nth_element(first, middle, last, [&](int a, int b) { return point(a)[axis] < point(b)[axis]; });
  const double split = point(*middle)[axis];
  const int child = new_children();
  build(child, first, middle);
  build(child + 1, middle, last);
  nodes_[node] = {split, axis, child, nodes_[child].weight + nodes_[child + 1].weight};
}

}  // namespace ccmrmp
