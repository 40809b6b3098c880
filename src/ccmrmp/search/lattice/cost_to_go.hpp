#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <vector>

#include "ccmrmp/base/deadline.hpp"
#include "ccmrmp/search/lattice/congestion_cost.hpp"
#include "ccmrmp/search/lattice/lattice.hpp"

namespace ccmrmp {

/// The cheapest cost from vertices of a lattice to some sources, blind to single moving robots.
///
/// It is an A* from the sources toward the robot's start that resumes whenever a vertex is asked for (Silver
/// 2005), with a circular bucket queue. So its work follows the trip and not the map. It is made to be
/// reused.
class CostToGo {
 public:
  static constexpr int kUnreachable = (1 << 24) - 1;
  static constexpr int kObstructionCost =
      kTuning.field.obstruction * Lattice::kUnit;  ///< for passing an obstructed vertex

  CostToGo() { heads_.fill(-1); }

  /// Forgets everything. The deadline's end makes the remaining vertices unreachable.
  ///
  /// With a `heuristic_weight` over 1 the A* is weighted, and takes the first cost that it has for a vertex.
  /// It then looks at little more than one good way. Each cost is still that of a real path, so there are no
  /// local minima.
  void reset(const Lattice& lattice, const Vec3& start, const Deadline& deadline,
             double heuristic_weight = 1);
  void charge(const CongestionCost& congestion) { congestion_ = congestion; }
  void add_source(int vertex, int cost);
  /// Adds the cost of a long detour to these vertices. Only the costs that relied on them are
  /// worked out again.
  void obstruct(std::vector<int> vertices);
  [[nodiscard]] bool obstructed(int vertex) const { return (marks_[vertex] & kObstructed) != 0; }

  int operator()(int vertex) { return is_final(vertex) ? value(vertex) : resume(vertex); }
  /// The cost of entering the vertex and going on by the best way found so far, with no more work unless
  /// there is none yet. Beside a vertex whose cost has been asked for, it is seldom much too high.
  int rough(int vertex) {
    if (value(vertex) == kUnreachable && resume(vertex) == kUnreachable) return kUnreachable;
    visit_tile(vertex);
    return passing(vertex);
  }
  /// The cost so far from a vertex, with no work at all.
  [[nodiscard]] int value(int vertex) const { return static_cast<int>(marks_[vertex] >> kFlags); }
  /// Works out the cost of every vertex.
  void flood();
  /// The next vertex on the way from one whose cost has been asked for; -1 at a source.
  [[nodiscard]] int next_vertex(int vertex) const;

 private:
  static constexpr int kBuckets = 4096;  ///< more than an estimate can grow along one edge
  static constexpr int kWholeWeight = 64;
  static constexpr std::uint32_t kFinal = 1, kObstructed = 2, kTileSeen = 4,
                                 kLasting = kObstructed | kTileSeen;
  /// Above these flags: 1 + the direction in which the best way came to the vertex, or 0 at a source.
  static constexpr std::uint32_t kCameShift = 3, kCameMask = 31, kFlags = 8;
  static constexpr std::uint32_t kUntouched = std::uint32_t{kUnreachable} << kFlags;

  struct Queued {
    int vertex, cost, next;
  };

  [[nodiscard]] bool is_final(int vertex) const { return (marks_[vertex] & kFinal) != 0; }
  [[nodiscard]] int least_to_target(int vertex) const;
  [[nodiscard]] int estimate(int vertex, int cost) const;
  [[nodiscard]] int passing(int vertex) const {
    return value(vertex) + (obstructed(vertex) ? kObstructionCost : 0);
  }
  /// On the first visit to the vertex's tile, obstructs the vertices that parked robots occupy.
  void visit_tile(int vertex) {
    if (congestion_ && (marks_[lattice_->tile(vertex)] & kTileSeen) == 0)
      obstruct_tile(lattice_->tile(vertex));
  }
  void obstruct_tile(int tile);
  int resume(int wanted);
  template <int Count>
  void settle(int vertex);
  void offer(int vertex, int cost, int estimate, int direction);
  void flag(int vertex, std::uint32_t flag);

  const Lattice* lattice_ = nullptr;
  const Deadline* deadline_ = nullptr;
  Lattice::Cell target_ = Lattice::Cell::Zero();
  std::optional<CongestionCost> congestion_;
  int weight_ = kWholeWeight;
  const Landmarks::Costs* landmarks_ = nullptr;
  Landmarks::Costs target_costs_{};
  std::vector<std::uint32_t> marks_;  ///< the best cost so far, above the flags
  std::vector<Queued> queued_;        ///< linked by bucket; also the list of what to forget
  std::array<int, kBuckets> heads_{};
  std::vector<std::array<int, 3>> sources_;  ///< estimate, cost and vertex of those not yet queued
  std::vector<int> taken_;
  bool sorted_ = false;
  int bucket_ = 0, highest_ = 0;  ///< all that is queued lies between these estimates
  int waiting_ = 0;
};

}  // namespace ccmrmp
