#include "ccmrmp/wheeled/search_tree.hpp"

#include <ranges>
#include <utility>

namespace ccmrmp::wheeled {

SearchTree::SearchTree(const MoveValidator& validator, CostToGo& guide, const Resolution& resolution,
                       double weight, double time, double least_cost)
    : validator_(&validator),
      guide_(&guide),
      successors_(validator, guide, resolution),
      weight_(weight),
      time_(time),
      least_cost_(least_cost) {}

void SearchTree::add_root(const Pose& pose) {
  const Agent& agent = validator_->agent;
  const double until = validator_->table.next_use(agent.footprint(pose), time_).begin;
  if (until < time_) return;
  const double distance = guide_->from_point(successors_.anchor(pose)).distance;
  const double to_go = distance < kInfinity ? distance / agent.vehicle->limits.max_speed : 0;
  nodes_.push_back({pose, unit(pose.heading), -1, {}, {}, time_, time_, until, 0, to_go, true});
  push_node(static_cast<int>(nodes_.size()) - 1);
}

void SearchTree::push_node(int node) {
  candidates_.push_back({-1, node, {}, 0, 0, 0, 0, priority(nodes_[node].cost, nodes_[node].to_go)});
  open_.emplace(candidates_.back().priority, static_cast<int>(candidates_.size()) - 1);
}

/// Puts the departure off until the move leads to a safe interval that has not been reached about as early.
/// False if the robot cannot wait so long.
bool SearchTree::skip_visited(Candidate& candidate) const {
  const auto last = last_visit_.find(candidate.step.cell);
  const double sooner = validator_->agent.vehicle->escape_seconds();
  for (int index = last == last_visit_.end() ? -1 : last->second; index >= 0;) {
    const Visit& visit = visits_[index];
    const double arrival = candidate.departure + candidate.seconds;
    index = visit.earlier;
    if (arrival < visit.arrival - sooner || arrival >= visit.next.end) continue;
    if (visit.next.end == kInfinity) return false;
    candidate.departure = visit.next.end - candidate.seconds + time_tolerance(visit.next.end);
    index = last->second;
  }
  return candidate.departure <= nodes_[candidate.parent].until && candidate.departure < kInfinity;
}

void SearchTree::push(Candidate candidate) {
  if (!skip_visited(candidate)) return;
  const Node& parent = nodes_[candidate.parent];
  const double cost = parent.cost + (candidate.departure - parent.arrival) + candidate.cost;
  candidate.priority = priority(cost, candidate.to_go);
  open_.emplace(candidate.priority, static_cast<int>(candidates_.size()));
  candidates_.push_back(candidate);
}

void SearchTree::offer(int parent, const Successor& step) {
  const Node& from = nodes_[parent];
  const Vehicle& vehicle = *validator_->agent.vehicle;
  const Effort effort = vehicle.effort(step.curve, from.drive);
  Candidate candidate{parent, -1, step, effort.seconds, effort.cost, 0, from.arrival};
  if (!skip_visited(candidate)) return;
  const bool on_grid = step.vertex != GuideGrid::kNone;
  const double distance = on_grid
                              ? guide_->from_vertex(step.vertex)
                              : guide_->from_point(successors_.anchor(after(from.pose, step.curve))).distance;
  candidate.to_go = distance < kInfinity ? distance / vehicle.limits.max_speed : from.to_go;
  // A car's estimate may have been raised by the turning that it has yet to do.
  if (!vehicle.can_spin())
    candidate.to_go =
        std::max(candidate.to_go, std::min(from.to_go - effort.cost, candidate.to_go + from.raise));
  push(candidate);
}

void SearchTree::expand(int node) {
  expanded_.push_back(node);
  const Node& from = nodes_[node];
  for (const Successor& step : successors_.list(from.pose, from.step.vertex)) offer(node, step);
}

int SearchTree::rank(int node) {
  Node& known = nodes_[node];
  if (known.rank < 0) known.rank = expansions_[successors_.region(known.pose)]++;
  return known.rank;
}

int SearchTree::pop(Order order) {
  if (order == Order::cheapest) return take(open_.top().second);
  auto& [entries, listed] = other_orders_.at(static_cast<std::size_t>(order));
  for (; listed < std::ssize(candidates_); ++listed) {
    const Candidate& candidate = candidates_[listed];
    const int node = std::max(candidate.node, candidate.parent);
    const double key = order == Order::safest ? -nodes_[node].until : rank(node);
    if (!candidate.is_taken) entries.emplace(key, candidate.priority, listed);
  }
  while (candidates_[std::get<2>(entries.top())].is_taken) entries.pop();
  return take(std::get<2>(entries.top()));
}

int SearchTree::take(int candidate) {
  const Candidate taken = candidates_[candidate];
  candidates_[candidate].is_taken = true;
  while (!open_.empty() && candidates_[open_.top().second].is_taken) open_.pop();
  return taken.node >= 0 ? taken.node : judge(taken);
}

int SearchTree::judge(Candidate candidate) {
  const double planned = candidate.departure;
  if (!skip_visited(candidate)) return -1;
  const Node& parent = nodes_[candidate.parent];
  if (candidate.departure == planned) {
    moves_.clear();
    if (!validator_->append(moves_, parent.pose, candidate.step.curve, parent.drive,
                            candidate.step.is_open)) {
      if (const auto shorter = successors_.shortened(parent.pose, candidate.step))
        offer(candidate.parent, *shorter);
      return -1;
    }
    candidate.departure = validator_->first_departure(moves_, planned, parent.until);
  }
  if (candidate.departure > planned) {
    push(candidate);
    return -1;
  }
  const Pose pose = after(parent.pose, candidate.step.curve);
  const double arrival = planned + moves_.back().arrive;
  const Reservations::Use next = validator_->table.next_use(validator_->agent.footprint(pose), arrival);
  Segment drive = parent.drive;
  for (const Segment& segment : candidate.step.curve) drive = segment.is_spin() ? drive : segment;
  const double penalty = validator_->penalty(moves_);
  const double cost = parent.cost + (planned - parent.arrival) + candidate.cost + penalty;
  const double raise = parent.raise;
  nodes_.push_back({pose, unit(pose.heading), candidate.parent, candidate.step, drive, planned, arrival,
                    std::max(next.begin, arrival), cost, candidate.to_go, false, raise});
  int& last = last_visit_.try_emplace(candidate.step.cell, -1).first->second;
  visits_.push_back({arrival, next, last});
  last = static_cast<int>(visits_.size()) - 1;
  push(candidate);  // for the next safe interval
  const int node = static_cast<int>(nodes_.size()) - 1;
  if (penalty == 0 || priority(cost, candidate.to_go) <= bound()) return node;
  push_node(node);
  return -1;
}

bool SearchTree::defer(int node, double to_go) {
  Node& known = nodes_[node];
  if (to_go <= known.to_go) return false;
  known.raise += to_go - known.to_go;
  known.to_go = to_go;
  if (std::exchange(known.is_deferred, true) || priority(known.cost, to_go) <= bound()) return false;
  push_node(node);
  return true;
}

Route SearchTree::route_to(int node) const {
  std::vector<int> chain;
  for (; nodes_[node].parent >= 0; node = nodes_[node].parent) chain.push_back(node);
  Route route, moves;
  for (const int index : std::views::reverse(chain)) {
    const Node &to = nodes_[index], &from = nodes_[to.parent];
    moves.clear();
    validator_->append(moves, from.pose, to.step.curve, from.drive, to.step.is_open);
    for (Move& move : moves) {
      move.depart += to.departure;
      move.arrive += to.departure;
      route.push_back(move);
    }
  }
  return route;
}

}  // namespace ccmrmp::wheeled
