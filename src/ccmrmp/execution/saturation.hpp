#pragma once

#include "ccmrmp/belief/schedule.hpp"
#include "ccmrmp/execution/closed_loop.hpp"

namespace ccmrmp {

/// Counts the runs in which plan and feedback together ask for an input beyond the robot's limits: speed for
/// a single integrator, acceleration for a double one, acceleration or turn rate for a unicycle.
class Saturation {
 public:
  Saturation(const Schedule& schedule, Batch& batch)
      : schedule_(schedule), batch_(batch), rows_(kMaxStates + 1, batch.width()) {}

  /// For the control that `robot`, which is `member` of `loop`, applies at `step`.
  int count(int robot, int step, ClosedLoop& loop, int member);

 private:
  int count_for_unicycle(int robot, int step, ClosedLoop& loop, int member);

  const Schedule& schedule_;
  Batch& batch_;
  RunRows rows_;
};

}  // namespace ccmrmp
