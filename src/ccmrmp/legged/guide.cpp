#include "ccmrmp/legged/guide.hpp"

#include <algorithm>
#include <limits>
#include <queue>
#include <unordered_map>
#include <utility>

#include "ccmrmp/legged/leap.hpp"

namespace ccmrmp::legged {
namespace {

using Cell = Eigen::Vector2i;

class Lattice {
 public:
  struct Node {
    Cell cell;
    bool stands, closed = false;
    double cost = std::numeric_limits<double>::infinity();
    const Node* parent = nullptr;
  };

  Lattice(const Query& query, const Traffic& parked)
      : model_(query.model),
        parked_(parked),
        origin_(query.start.place()),
        spacing_(query.model.body.length / 3) {}

  [[nodiscard]] double spacing() const { return spacing_; }
  [[nodiscard]] Vec2 place(const Cell& cell) const { return origin_ + spacing_ * cell.cast<double>(); }

  Node& at(const Cell& cell) {
    const auto [entry, is_new] = nodes_.try_emplace(std::int64_t{cell.x()} * 0x100000000LL + cell.y());
    if (is_new) {
      const Vec2 p = place(cell);
      const bool has_foothold = model_.ground.at(p).traversability() >= kMinTraversability;
      entry->second = {
          cell, has_foothold && parked_.clear_until(p, 0) == kForever && face(model_, model_.state(p))};
    }
    return entry->second;
  }

  /// The first stance beyond what blocks the way in `direction`, if a leap might get there.
  Node* beyond(const Cell& from, const Cell& direction) {
    constexpr int kMostCells = 64;
    const double stride = spacing_ * direction.cast<double>().norm();
    const double highest = model_.ground.at(place(from)).smooth() + leap_height(model_.body);
    const double longest = std::min(leap_length(model_.body) / stride + 1, double{kMostCells});
    for (int i = 1; i <= longest; ++i) {
      const Cell cell = from + i * direction;
      if (!model_.ground.contains(place(cell))) break;
      const double height = model_.ground.at(place(cell)).height();
      if (height > highest + model_.body.nominal_height / 2) break;
      if (Node& node = at(cell); node.stands) return height <= highest ? &node : nullptr;
    }
    return nullptr;
  }

 private:
  const BodyModel& model_;
  const Traffic& parked_;
  Vec2 origin_;
  double spacing_;
  std::unordered_map<std::int64_t, Node> nodes_;
};

}  // namespace

std::vector<Vec2> find_guide(const Query& query, const Traffic& parked, int expansions,
                             const Deadline& deadline) {
  constexpr double kEdgePenalty = 0.5, kLeapPenalty = 4, kGreed = 1.5;
  const std::array<Cell, 8> directions{
      {{1, 0}, {1, 1}, {0, 1}, {-1, 1}, {-1, 0}, {-1, -1}, {0, -1}, {1, -1}}};
  Lattice lattice(query, parked);
  using Entry = std::pair<double, Lattice::Node*>;
  const auto later = [](const Entry& a, const Entry& b) { return a.first > b.first; };
  std::priority_queue<Entry, std::vector<Entry>, decltype(later)> open(later);
  const auto left = [&](const Lattice::Node& node) {
    return (lattice.place(node.cell) - query.end.place()).norm();
  };
  lattice.at({0, 0}).cost = 0;
  open.emplace(0, &lattice.at({0, 0}));
  while (!open.empty() && expansions > 0 && (expansions % 64 != 0 || !deadline.expired())) {
    Lattice::Node& node = *open.top().second;
    open.pop();
    if (std::exchange(node.closed, true)) continue;
    --expansions;
    if (left(node) <= 2 * lattice.spacing()) {
      std::vector<Vec2> places{query.end.place()};
      for (const auto* on = &node; on != nullptr; on = on->parent) places.push_back(lattice.place(on->cell));
      std::ranges::reverse(places);
      return places;
    }
    std::array<Lattice::Node*, 8> around{};
    std::ranges::transform(directions, around.begin(),
                           [&](const Cell& to) { return &lattice.at(node.cell + to); });
    const double toll =
        1 + kEdgePenalty * static_cast<double>(std::ranges::count(around, false, &Lattice::Node::stands));
    for (int i = 0; i < 8; ++i) {
      Lattice::Node* next = around[i]->stands ? around[i] : lattice.beyond(node.cell, directions[i]);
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
