#pragma once

#include <vector>

#include "ccmrmp/search/lattice/lattice.hpp"
#include "ccmrmp/search/reservations/reservation_table.hpp"

namespace ccmrmp {

/// The expected delay that other robots cause at the vertices of a lattice, for one trip's cost-to-go field.
class CongestionCost {
 public:
  /// For a robot that leaves `start` at `step`. It borrows the rest.
  CongestionCost(const Lattice& lattice, const ReservationTable& reservations, const Agent& agent, Vec3 start,
                 int step)
      : lattice_(&lattice),
        reservations_(&reservations),
        agent_(&agent),
        start_(std::move(start)),
        departure_(step) {}

  [[nodiscard]] bool crowded() const { return !reservations_->density().empty(); }
  /// For the crowd that will be at a vertex which lies this cost from the start. Delays grow much faster than
  /// the crowd does.
  [[nodiscard]] int crowd(int vertex, int from_start) const {
    const double step = departure_ + from_start * lattice_->edge_steps() * (1.0 / Lattice::kUnit);
    const float share =
        reservations_->density().at(lattice_->coordinate(vertex, 0), lattice_->coordinate(vertex, 1), step);
    return static_cast<int>(
        std::min(kTuning.field.congestion * share * share, kTuning.field.most_congestion) * Lattice::kUnit);
  }

  /// Lists the vertices of a tile, and perhaps some beside it, where others will have parked by the time that
  /// the robot is likely to get there.
  void list_taken(int tile, std::vector<int>& vertices) const;

 private:
  const Lattice* lattice_;
  const ReservationTable* reservations_;
  const Agent* agent_;
  Vec3 start_;
  int departure_;
};

}  // namespace ccmrmp
