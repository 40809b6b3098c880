#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "ccmrmp/base/deadline.hpp"
#include "ccmrmp/risk/density.hpp"
#include "ccmrmp/search/guided/roadmap.hpp"

namespace ccmrmp {

/// The cheapest cost from vertices of a roadmap to some sources, blind to single moving robots.
///
/// It is an A* from the sources toward the robot's start that resumes whenever a vertex is asked for (Silver
/// 2005), on a ring of buckets. So its work follows the trip and not the map. It is made to be reused.
class CostToGo {
 public:
  static constexpr int kUnreachable = std::numeric_limits<int>::max() / 4;
  static constexpr int kToll = 40 * Roadmap::kUnit;  ///< for passing an obstructed vertex

  /// Forgets everything. The deadline's end makes the remaining vertices unreachable.
  void reset(const Roadmap& roadmap, const Vec3& start, const Deadline& deadline);
  /// Makes vertices dear where the floor will be crowded when a robot that sets out at `step` gets there.
  void shun_crowds(const Density& density, int step);
  void add_source(int vertex, int cost);
  /// Makes passing through the vertex as dear as a long detour.
  void obstruct(int vertex);
  [[nodiscard]] bool obstructed(int vertex) const { return (marks_[vertex] & kObstructed) != 0; }

  int operator()(int vertex) { return is_final(vertex) ? value(vertex) : resume(vertex); }
  /// The cost of entering the vertex and going on by the best way found so far, with no more work unless
  /// there is none yet. Beside a vertex whose cost has been asked for, it is seldom much too high.
  int rough(int vertex) {
    return value(vertex) < kUnreachable || resume(vertex) < kUnreachable ? passing(vertex) : kUnreachable;
  }
  /// The cost so far from a vertex, with no work at all.
  [[nodiscard]] int value(int vertex) const { return static_cast<int>(marks_[vertex] >> 2U); }
  /// Works out the cost of every vertex.
  void flood();
  /// The next vertex on the way from one whose cost has been asked for; -1 at a source.
  [[nodiscard]] int downhill(int vertex) const;

 private:
  static constexpr int kBuckets = 2048;  ///< more than an estimate can grow along one edge

  struct Queued {
    int vertex, next;
  };

  [[nodiscard]] bool is_final(int vertex) const { return (marks_[vertex] & kFinal) != 0; }
  [[nodiscard]] int least_to_target(int vertex) const;
  [[nodiscard]] int passing(int vertex) const { return value(vertex) + (obstructed(vertex) ? kToll : 0); }
  [[nodiscard]] int crowd_toll(int vertex, int from_start) const;
  int resume(int wanted);
  void offer(int vertex, int cost, int estimate);

  static constexpr std::uint32_t kFinal = 1, kObstructed = 2, kUntouched = std::uint32_t{kUnreachable} << 2U;

  const Roadmap* roadmap_ = nullptr;
  const Deadline* deadline_ = nullptr;
  Roadmap::Cell target_ = Roadmap::Cell::Zero();
  const Density* density_ = nullptr;
  int departure_ = 0;
  const Landmarks::Costs* landmarks_ = nullptr;
  Landmarks::Costs target_costs_{};
  std::vector<std::uint32_t> marks_;  ///< the best cost so far, above two flags
  std::vector<Queued> queued_;        ///< linked by bucket; also the list of what to forget
  std::array<int, kBuckets> heads_{};
  std::vector<std::array<int, 3>> sources_;  ///< estimate, cost and vertex of those not yet queued
  bool sorted_ = false;
  int bucket_ = 0, waiting_ = 0;
};

}  // namespace ccmrmp
