#include "ccmrmp/crowd/tick_sipp.hpp"

#include <algorithm>

namespace ccmrmp {

TickPath TickSipp::search(int robot, int most) {
  for (const Node& node : nodes_) latest_[instance_->vertex(node.step.place)] = -1;
  work_ += static_cast<double>(nodes_.size()) + std::min(most, table_->horizon());
  nodes_.clear();
  open_.clear();
  const int start = instance_->starts()[robot], goal = instance_->goals()[robot];
  robot_ = robot;
  most_ = std::min(most, table_->horizon() - 1);
  goal_free_ = table_->free_for_good(instance_->vertex(goal));
  if (goal_free_ > most_) return {};
  add({{start, instance_->standing_risk(robot, start)},
       0,
       table_->next_taken(instance_->vertex(start), 0),
       -1,
       -1,
       false});
  while (!open_.empty()) {
    std::pop_heap(open_.begin(), open_.end());
    const int index = open_.back().node;
    open_.pop_back();
    const Node node = nodes_[index];
    if (node.dominated) continue;
    if (node.step.place == goal && node.until == VertexReservations::kForever) return path_to(index);
    instance_->for_each_step(robot, node.step.place, [&](const Instance::Step& step) { relax(index, step); });
  }
  return {};
}

/// Offers the earliest allowed arrival in each safe interval that the move can reach.
void TickSipp::relax(int parent, const Instance::Step& step) {
  const Node from = nodes_[parent];
  const int vertex = instance_->vertex(step.place),
            last = std::min(from.until, most_ - instance_->distance(robot_, vertex));
  for (int tick = from.tick + 1; tick <= last && (tick = table_->next_free(vertex, tick)) <= last;) {
    const int until = table_->next_taken(vertex, tick);
    int known = latest_[vertex];
    while (known >= 0 && (nodes_[known].until != until || nodes_[known].step.place != step.place))
      known = nodes_[known].same_vertex;
    const int end = std::min({last + 1, until, known >= 0 ? nodes_[known].tick : until});
    while (tick < end && !table_->allows(robot_, tick - 1, from.step.place, step)) ++tick;
    if (tick < end) {
      if (known >= 0) nodes_[known].dominated = true;
      add({step, tick, until, parent, latest_[vertex], false});
    }
    tick = until;
  }
}

void TickSipp::add(const Node& node) {
  const int vertex = instance_->vertex(node.step.place), to_go = instance_->distance(robot_, vertex);
  const std::uint64_t estimate = std::max(node.tick + to_go, goal_free_);
  latest_[vertex] = static_cast<int>(nodes_.size());
  open_.push_back({estimate << 32U | static_cast<std::uint64_t>(to_go) << 16U | (random_.bits() & 0xFFFFU),
                   latest_[vertex]});
  std::push_heap(open_.begin(), open_.end());
  nodes_.push_back(node);
}

TickPath TickSipp::path_to(int last) const {
  TickPath path(nodes_[last].tick + 1);
  for (int at = last, end = nodes_[last].tick + 1; at >= 0; end = nodes_[at].tick, at = nodes_[at].parent) {
    const Node& node = nodes_[at];
    std::fill(path.begin() + node.tick, path.begin() + end,
              Instance::Step{node.step.place, instance_->standing_risk(robot_, node.step.place)});
    path[node.tick] = node.step;
  }
  return path;
}

}  // namespace ccmrmp
