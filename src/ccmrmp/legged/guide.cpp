#include "ccmrmp/legged/guide.hpp"

#include <algorithm>
#include <queue>
#include <utility>

#include "ccmrmp/legged/stance_lattice.hpp"

namespace ccmrmp::legged {

std::vector<Vec2> find_guide(const Query& query, const Traffic& parked, int expansions,
                             const Deadline& deadline) {
  constexpr double kEdgePenalty = 0.5, kLeapPenalty = 4, kGreed = 1.5;
  const std::array<Cell, 8> directions{
      {{1, 0}, {1, 1}, {0, 1}, {-1, 1}, {-1, 0}, {-1, -1}, {0, -1}, {1, -1}}};
  StanceLattice lattice(query, parked);
  using Entry = std::pair<double, StanceLattice::Node*>;
  const auto later = [](const Entry& a, const Entry& b) { return a.first > b.first; };
  std::priority_queue<Entry, std::vector<Entry>, decltype(later)> open(later);
  const auto left = [&](const StanceLattice::Node& node) {
    return (lattice.place(node.cell) - query.end.place()).norm();
  };
  lattice.at({0, 0}).cost = 0;
  open.emplace(0, &lattice.at({0, 0}));
  while (!open.empty() && expansions > 0 && (expansions % 64 != 0 || !deadline.expired())) {
    StanceLattice::Node& node = *open.top().second;
    open.pop();
    if (std::exchange(node.closed, true)) continue;
    --expansions;
    if (left(node) <= 2 * lattice.spacing()) {
      std::vector<Vec2> places{query.end.place()};
      for (const auto* on = &node; on != nullptr; on = on->parent) places.push_back(lattice.place(on->cell));
      std::ranges::reverse(places);
      return places;
    }
    std::array<StanceLattice::Node*, 8> around{};
    std::ranges::transform(directions, around.begin(),
                           [&](const Cell& to) { return &lattice.at(node.cell + to); });
    const double toll = 1 + kEdgePenalty * static_cast<double>(std::ranges::count(
                                               around, false, &StanceLattice::Node::stands));
    for (int i = 0; i < 8; ++i) {
      StanceLattice::Node* next = around[i]->stands ? around[i] : lattice.beyond(node.cell, directions[i]);
      if (next == nullptr || next->closed) continue;
      const double distance = lattice.spacing() * (next->cell - node.cell).cast<double>().norm();
      const double cost = node.cost + distance * (next == around[i] ? toll : kLeapPenalty);
      if (cost >= next->cost) continue;
      next->cost = cost;
      next->parent = &node;
      open.emplace(cost + kGreed * left(*next), next);
    }
  }
  return {};
}

}  // namespace ccmrmp::legged
