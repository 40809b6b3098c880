#include "ccmrmp/wheeled/cost_to_go.hpp"

#include <bit>
#include <utility>

namespace ccmrmp::wheeled {

CostToGo::CostToGo(GuideGrid& grid, const Agent& agent, const Reservations& table, Vec2 origin, double time,
                   Vec2 destination, const Deadline& deadline)
    : grid_(&grid),
      agent_(&agent),
      table_(&table),
      deadline_(&deadline),
      time_(time),
      origin_(origin),
      destination_(destination) {
  mark_parked();
  for_each_in_sight(destination, [&](int vertex, double apart) { offer(vertex, apart, GuideGrid::kNone); });
  // Of the vertices about the origin, some may be in pockets that no way leads to.
  std::vector<int> first;
  for_each_in_sight(origin, [&](int vertex, double /*apart*/) { first.push_back(vertex); });
  const auto is_reached = [&] {
    return std::ranges::any_of(first, [&](int v) { return label(v).is_settled; });
  };
  while (!first.empty() && !open_.empty() && !is_reached()) settle_next();
  has_way_ = is_reached();
  horizon_ = 2 * frontier_ + kTuning.blocked_cell * grid.side() / 2;
}

/// Calls visit(vertex, distance) for the nearest vertices that no wall can be in front of.
template <class Visit>
void CostToGo::for_each_in_sight(Vec2 point, const Visit& visit) {
  bool found = false;
  for (int cells = 1; cells <= 3 && !found; ++cells) {
    grid_->for_each_near(point, Vec2{1, 1} * (cells * grid_->side()), [&](int vertex) {
      const double apart = ((*grid_)[vertex].point - point).norm();
      if (cells < 3 && apart > (*grid_)[vertex].clearance + agent_->vehicle->body.half_width()) return;
      found = true;
      visit(vertex, apart);
    });
  }
}

void CostToGo::mark_parked() {
  const Reservations& table = *table_;
  const Vehicle& vehicle = *agent_->vehicle;
  const double room = vehicle.body.half_width() + agent_->robot_margin();
  for (int slot = 0; slot < table.slots(); ++slot) {
    if (!table.path(slot) || table.is_hidden(slot) || table.path(slot)->claims.empty()) continue;
    const Claim& last = table.path(slot)->claims.back();
    const RoundedBox& box = last.footprint.box;
    const double expected = time_ + 2 * (box.center - origin_).norm() / vehicle.limits.max_speed;
    if (last.end < kInfinity || last.begin > expected + 2 * vehicle.escape_seconds()) continue;
    const double reach = box.radius + room, rim = room + grid_->side();
    grid_->for_each_near(box.center, box.extent() + Vec2{rim, rim}, [&](int vertex) {
      const Vec2 point = (*grid_)[vertex].point;
      if (box.offset_of(point).squared() < reach * reach && (point - destination_).norm() > grid_->side())
        label(vertex).parked = slot;
    });
  }
}

void CostToGo::offer(int vertex, double distance, int next) {
  Label& known = label(vertex);
  if (known.is_settled || distance >= known.distance) return;
  known.distance = static_cast<float>(distance);
  known.next = next;
  const Vec2 offset = (*grid_)[vertex].point - origin_;
  const double x = std::abs(offset.x), y = std::abs(offset.y);
  const auto estimate =
      static_cast<float>(distance + std::max(x, y) + (std::numbers::sqrt2 - 1) * std::min(x, y));
  open_.push(std::uint64_t{std::bit_cast<std::uint32_t>(estimate)} << 32U |
             static_cast<std::uint32_t>(vertex));
}

void CostToGo::settle_next() {
  const std::uint64_t top = open_.top();
  open_.pop();
  const auto vertex = static_cast<int>(top & 0xffffffffU);
  if (std::exchange(labels_[vertex].is_settled, true)) return;
  if (++settled_ % 4096 == 0 && deadline_->expired()) throw OutOfTime();
  frontier_ = std::bit_cast<float>(static_cast<std::uint32_t>(top >> 32U));
  relax(vertex);
}

void CostToGo::relax(int vertex) {
  labels_[vertex].is_relaxed = true;
  const double detour = kTuning.blocked_cell * grid_->side(), half_width = agent_->vehicle->body.half_width();
  const double distance = labels_[vertex].distance + (labels_[vertex].parked >= 0 ? detour : 0);
  for (const GuideGrid::Edge& edge : grid_->edges(vertex)) {
    if (edge.to == GuideGrid::kNone) continue;
    const double room = edge.clearance - half_width;
    const double toll = room >= agent_->tube            ? 0
                        : room < agent_->least_margin() ? 4 * detour
                                                        : detour / 4 * (1 - room / agent_->tube);
    offer(edge.to, distance + edge.length + toll, vertex);
  }
}

double CostToGo::from_vertex(int vertex) {
  if (!has_way_) return ((*grid_)[vertex].point - destination_).norm();
  // A vertex that has some distance gets only a few more steps of the search, and passes that distance on. So
  // the work follows that of the search that asks.
  for (int steps = 0; !label(vertex).is_settled && !open_.empty() && frontier_ < horizon_ &&
                      (steps < kTuning.guide_steps || labels_[vertex].distance == kInfinity);
       ++steps)
    settle_next();
  if (!labels_[vertex].is_relaxed && labels_[vertex].distance < kInfinity) relax(vertex);
  const double known = labels_[vertex].distance;
  return known < kInfinity ? known : frontier_ + ((*grid_)[vertex].point - origin_).norm();
}

CostToGo::Entry CostToGo::from_point(Vec2 point) {
  if (!has_way_) return {(point - destination_).norm(), GuideGrid::kNone};
  Entry best;
  for_each_in_sight(point, [&](int vertex, double apart) {
    const double distance = from_vertex(vertex) + apart;
    if (distance < best.distance) best = {distance, vertex};
  });
  return best;
}

CostToGo::Survey CostToGo::survey() {
  Survey found;
  found.narrowest = origin_;
  double way = 0;
  for (int vertex = from_point(origin_).vertex; vertex != GuideGrid::kNone; vertex = next(vertex)) {
    ++found.cells;
    if (const int slot = labels_[vertex].parked; slot >= 0 && std::ranges::count(found.parked, slot) == 0) {
      found.parked.push_back(slot);
      const double there = time_ + 0.9 * way / agent_->vehicle->limits.max_speed;
      found.is_too_late = found.is_too_late || there > table_->path(slot)->claims.back().begin;
    }
    for (const GuideGrid::Edge& edge : grid_->edges(vertex)) {
      if (edge.to == GuideGrid::kNone || edge.to != next(vertex)) continue;
      way += edge.length;
      const double room = edge.clearance - agent_->vehicle->body.half_width();
      if (room >= found.bottleneck) continue;
      found.bottleneck = room;
      found.narrowest = ((*grid_)[vertex].point + (*grid_)[edge.to].point) * 0.5;
    }
  }
  return found;
}

}  // namespace ccmrmp::wheeled
