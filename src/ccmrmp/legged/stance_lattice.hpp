// The places on a square lattice around a robot's start, and whether it can stand there. For A* searches.
#pragma once

#include <algorithm>
#include <cstdint>
#include <limits>
#include <unordered_map>

#include "ccmrmp/legged/leap.hpp"
#include "ccmrmp/legged/query.hpp"
#include "ccmrmp/legged/traffic.hpp"

namespace ccmrmp::legged {

using Cell = Eigen::Vector2i;

class StanceLattice {
 public:
  struct Node {
    Cell cell;
    bool stands, closed = false;
    double cost = std::numeric_limits<double>::infinity();
    const Node* parent = nullptr;
  };

  StanceLattice(const Query& query, const Traffic& parked)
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

}  // namespace ccmrmp::legged
