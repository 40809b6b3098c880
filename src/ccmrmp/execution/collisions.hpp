#pragma once

#include <span>
#include <vector>

#include "ccmrmp/belief/schedule.hpp"
#include "ccmrmp/execution/batch.hpp"
#include "ccmrmp/geometry/box_grid.hpp"
#include "ccmrmp/geometry/obstacle_index.hpp"

namespace ccmrmp {

/// Finds in which runs of a batch the robots truly touch something. Its search for neighbours covers the
/// drawn positions themselves, so it cuts off no tail.
class Collisions {
 public:
  Collisions(const Schedule& schedule, const ObstacleIndex& index, Batch& batch);

  /// Looks at one step, with a cloud for each body. Returns for each robot the runs in which it collides.
  std::span<const int> step(std::span<const Cloud> clouds);
  /// The runs in which the robot has collided at any step.
  [[nodiscard]] int ever(int robot) { return batch_.count(ever_[robot]); }

 private:
  [[nodiscard]] Extent extent_of(const Cloud& cloud, int body) const;
  void meet_world(const Cloud& cloud, int robot);
  double* hits(int body);

  const Schedule& schedule_;
  const ObstacleIndex& index_;
  Batch& batch_;
  RunRows hits_, ever_;
  std::vector<std::uint8_t> in_use_;  ///< whether a body's row of hits belongs to this step
  std::vector<int> counts_;
  std::vector<Extent> boxes_;
  BoxGrid grid_;
};

}  // namespace ccmrmp
