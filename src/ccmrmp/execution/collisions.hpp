#pragma once

#include <span>
#include <vector>

#include "ccmrmp/belief/schedule.hpp"
#include "ccmrmp/execution/batch.hpp"
#include "ccmrmp/geometry/box_grid.hpp"
#include "ccmrmp/geometry/obstacle_index.hpp"

namespace ccmrmp {

/// Finds in which runs of a batch the robots truly touch something, at the steps and on the straight moves
/// between them. Its search for neighbours covers the drawn positions themselves, so it cuts off no tail.
class Collisions {
 public:
  /// `start` has a cloud for each body, at step 0.
  Collisions(const Schedule& schedule, const ObstacleIndex& index, Batch& batch,
             std::span<const Cloud> start);

  /// Moves on to the next step. Returns for each robot the runs in which it collides at that step.
  std::span<const int> step(std::span<const Cloud> clouds);
  /// The runs in which the robot has collided so far, at a step or between two.
  [[nodiscard]] int ever(int robot) { return batch_.count(ever_[robot]); }

 private:
  [[nodiscard]] Extent extent_of(const Cloud& cloud, int body) const;
  void meet_obstacles(const Cloud& cloud, int robot, const Extent& before);
  void meet_piece(const Cloud& cloud, int robot, const Piece& piece);
  void pass_piece(const Cloud& cloud, int robot, const Piece& piece);
  void remember(std::span<const Cloud> clouds);
  double* hits(int body);

  const Schedule& schedule_;
  const ObstacleIndex& index_;
  Batch& batch_;
  RunRows hits_, ever_, earlier_errors_;
  std::vector<Cloud> earlier_;        ///< at the step before
  std::vector<std::uint8_t> in_use_;  ///< whether a body's row of hits belongs to this step
  std::vector<int> counts_;
  std::vector<Extent> boxes_, swept_;    ///< about each body: at the step, and on its move there
  std::vector<const Piece*> interiors_;  ///< of the polygons near one robot
  BoxGrid grid_;
};

}  // namespace ccmrmp
