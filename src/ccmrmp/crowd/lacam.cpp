#include "ccmrmp/crowd/lacam.hpp"

#include <algorithm>
#include <deque>
#include <numeric>
#include <unordered_map>
#include <utility>

#include "ccmrmp/base/tuning.hpp"

namespace ccmrmp {
namespace {

class LacamSearch {
 public:
  LacamSearch(const Instance& instance, std::span<const DistanceTable> guides, Timing timing,
              std::uint64_t seed)
      : instance_(instance), pibt_(instance, guides, timing, seed), random_(seed, 1) {}

  LacamResult run(long iterations, const Deadline& deadline) {
    std::vector<int> open = {add_root()};
    int best = 0;
    const long per_poll = 1 + 2000 / instance_.robots();
    for (long i = 0; i < iterations && !open.empty() && (i % per_poll != 0 || !deadline.expired()); ++i) {
      const int at = open.back();
      if (nodes_[at].away == 0) return {ticks_to(at), {}};
      if (nodes_[at].away < nodes_[best].away) best = at;

      if (!next_constraints(nodes_[at])) {
        open.pop_back();
      } else if (pibt_.step(nodes_[at].places, nodes_[at].order, forced_)) {
        open.push_back(successor(at));
      }
    }
    const std::vector<int>& order = nodes_[best].order;
    return {std::nullopt, {order.begin(), order.begin() + nodes_[best].away}};
  }

 private:
  /// A node of the low-level tree: one robot's next place, on top of its parent's.
  struct Fixed {
    int parent, depth;
    Placement placement;
  };
  struct Node {
    std::vector<int> places;
    std::vector<int> order;  ///< by priority: the robot that has been away from its goal longest comes first
    std::vector<Placement> moves;  ///< that led here from the parent
    std::vector<Fixed> tree;       ///< in breadth-first order
    std::size_t tried = 0;
    std::uint64_t hash = 0;
    int parent = -1, away = 0;
    int blocked = 0;  ///< ticks in a row in which the first robot has not got its first choice
  };

  static std::uint64_t hash_of(int robot, int place) {
    return scramble((std::uint64_t{1} * robot << 32U) + place + 1);
  }

  int add_root() {
    Node root;
    root.places = instance_.starts();
    root.order.resize(instance_.robots());
    std::iota(root.order.begin(), root.order.end(), 0);
    std::vector<double> priority;
    for (const int robot : root.order) {
      root.hash ^= hash_of(robot, root.places[robot]);
      priority.push_back(instance_.distance(robot, instance_.vertex(root.places[robot])) + random_.uniform());
    }
    std::ranges::stable_sort(root.order, std::greater{}, [&](int robot) { return priority[robot]; });
    return add(std::move(root));
  }

  int add(Node node) {
    const auto parked = std::ranges::stable_partition(
        node.order, [&](int robot) { return node.places[robot] != instance_.goals()[robot]; });
    node.away = static_cast<int>(parked.begin() - node.order.begin());
    known_[node.hash] = static_cast<int>(nodes_.size());
    nodes_.push_back(std::move(node));
    return static_cast<int>(nodes_.size()) - 1;
  }

  /// The node that PIBT's moves lead to, known or new.
  int successor(int parent) {
    Node node;
    node.places = nodes_[parent].places;
    node.hash = nodes_[parent].hash;
    for (const auto& [robot, place, risk] : pibt_.moves()) {
      node.hash ^= hash_of(robot, std::exchange(node.places[robot], place)) ^ hash_of(robot, place);
    }
    if (const auto known = known_.find(node.hash);
        known != known_.end() && nodes_[known->second].places == node.places) {
      return known->second;
    }
    node.order = nodes_[parent].order;
    // Only a full dead end stops the first robot for long. Those in there cannot get out before it yields to
    // them.

    node.blocked = pibt_.was_blocked(node.order[0]) ? nodes_[parent].blocked + 1 : 0;
    if (node.blocked >= kTuning.pibt.ticks_before_yielding) {
      node.blocked = 0;
      std::rotate(node.order.begin(), node.order.begin() + 1, node.order.begin() + nodes_[parent].away);
    }
    node.moves.assign(pibt_.moves().begin(), pibt_.moves().end());
    node.parent = parent;
    return add(std::move(node));
  }

  /// Puts the node's next set of constraints in `forced_`. False if it has none left.
  bool next_constraints(Node& node) {
    forced_.clear();
    if (node.tried++ == 0) return true;
    if (node.tree.empty()) node.tree.push_back({-1, 0, {}});
    const int index = static_cast<int>(node.tried) - 1;
    if (index <= std::ssize(node.tree)) branch(node, index - 1);
    if (index >= std::ssize(node.tree)) return false;
    for (int at = index; at > 0; at = node.tree[at].parent) forced_.push_back(node.tree[at].placement);
    return true;
  }

  void branch(Node& node, int index) {
    const int depth = node.tree[index].depth;
    if (depth == instance_.robots()) return;
    const int robot = node.order[depth], first = static_cast<int>(node.tree.size());
    const auto add_child = [&](const Instance::Step& step) {
      node.tree.push_back({index, depth + 1, {robot, step.place}});
      std::swap(node.tree.back(),
                node.tree[first + random_.below(static_cast<int>(node.tree.size()) - first)]);
    };
    add_child({node.places[robot], 0});
    instance_.for_each_step(robot, node.places[robot], add_child);
  }

  Ticks ticks_to(int last) {
    Ticks ticks;
    for (int at = last; at > 0; at = nodes_[at].parent) ticks.push_back(std::move(nodes_[at].moves));
    std::ranges::reverse(ticks);
    return ticks;
  }

  const Instance& instance_;
  Pibt pibt_;
  Random random_;
  std::deque<Node> nodes_;
  std::unordered_map<std::uint64_t, int> known_;
  std::vector<Placement> forced_;
};

}  // namespace

LacamResult lacam(const Instance& instance, std::span<const DistanceTable> guides, Timing timing,
                  std::uint64_t seed, long iterations, const Deadline& deadline) {
  return LacamSearch(instance, guides, timing, seed).run(iterations, deadline);
}

}  // namespace ccmrmp
