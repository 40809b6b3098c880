#pragma once

#include <vector>

#include "ccmrmp/risk/ledger.hpp"
#include "ccmrmp/search/guided/roadmap.hpp"

namespace ccmrmp {

/// What the other robots are likely to make one trip pay at the vertices of a roadmap.
class Tolls {
 public:
  /// For a robot that leaves `start` at `step`. It borrows the rest.
  Tolls(const Roadmap& roadmap, const Ledger& ledger, const Agent& agent, Vec3 start, int step)
      : roadmap_(&roadmap), ledger_(&ledger), agent_(&agent), start_(std::move(start)), departure_(step) {}

  [[nodiscard]] bool crowded() const { return !ledger_->density().empty(); }
  /// For the crowd that will be at a vertex which lies this cost from the start. Delays grow much faster than
  /// the crowd does.
  [[nodiscard]] int crowd(int vertex, int from_start) const {
    constexpr float kPrice = 35, kMost = 10;
    const double step = departure_ + from_start * roadmap_->edge_steps() * (1.0 / Roadmap::kUnit);
    const float share =
        ledger_->density().at(roadmap_->coordinate(vertex, 0), roadmap_->coordinate(vertex, 1), step);
    return static_cast<int>(std::min(kPrice * share * share, kMost) * Roadmap::kUnit);
  }

  /// Lists the vertices of a tile, and perhaps some beside it, where others will have parked by the time that
  /// the robot is likely to get there.
  void list_taken(int tile, std::vector<int>& vertices) const;

 private:
  const Roadmap* roadmap_;
  const Ledger* ledger_;
  const Agent* agent_;
  Vec3 start_;
  int departure_;
};

}  // namespace ccmrmp
