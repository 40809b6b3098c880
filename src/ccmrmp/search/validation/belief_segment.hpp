#pragma once

#include <span>
#include <vector>

#include "ccmrmp/search/reservations/track.hpp"
#include "ccmrmp/search/setup/world.hpp"

namespace ccmrmp {

/// Consecutive steps of one robot's belief. Entry 0 is at step `origin`, where the segment sets out.
struct BeliefSegment {
  double radius = 0;
  int origin = 0;
  bool parked = false;  ///< the last entries hold for ever
  std::vector<Vec3> positions;
  std::vector<const Spread*> spreads;
  std::vector<double> step_risks;  ///< its risk from everything but its own group

  /// The step of its last belief.
  [[nodiscard]] int settled() const { return origin + static_cast<int>(spreads.size()) - 1; }
  [[nodiscard]] bool covers(int step) const { return step > origin && (parked || step <= settled()); }
  [[nodiscard]] const Vec3& position(int step) const { return held(positions, step - origin); }
  [[nodiscard]] const Spread& spread(int step) const { return *held(spreads, step - origin); }
  [[nodiscard]] double step_risk(int step) const { return held(step_risks, step - origin); }
};

/// Whether the `mover`'s segment is safe beside the latest ones of its group, at the steps that both cover.
/// Adds the risk that it runs with them to `risk`. `others` does not hold the mover.
bool safe_together(const World& world, const BeliefSegment& mover,
                   std::span<const BeliefSegment* const> others, double& risk);

}  // namespace ccmrmp
