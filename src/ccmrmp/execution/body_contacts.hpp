// Finds in which runs of a batch the true bodies of a wheeled team touch something, at any moment of a step.
//
// Three tests follow each other. Boxes about all the runs' bodies pick what is near, so no tail is cut off. A
// line between the nominal bodies then clears most runs on the vector kernels, and ContactTest decides the
// rest.
#pragma once

#include <bitset>
#include <span>
#include <vector>

#include "ccmrmp/execution/pose_rollout.hpp"
#include "ccmrmp/geometry/box_grid.hpp"
#include "ccmrmp/geometry/obstacle_index.hpp"

namespace ccmrmp {

class BodyContacts {
 public:
  /// The first `robots` bodies are judged. Borrows the index.
  BodyContacts(const ObstacleIndex& index, int robots, const Batch& batch);

  /// Returns for each robot the runs in which it touches something over the bodies' last step.
  std::span<const int> step(std::span<const BodyRuns> bodies);
  /// The runs in which the robot has touched something so far.
  [[nodiscard]] int ever(int robot) const { return static_cast<int>(ever_[robot].count()); }

 private:
  using Runs = std::bitset<simd::kMostRuns>;

  void meet_piece(const BodyRuns& body, int robot, const Piece& piece, const Runs& possible);
  void meet_interiors(const BodyRuns& body, int robot);
  void meet_body(std::span<const BodyRuns> bodies, int a, int b);
  /// The runs in which no line is found between a body and another, which stands at `nominal` if it is null.
  Runs unseparated(const BodyRuns& body, const MovingBody& nominal, const BodyRuns* other);

  const ObstacleIndex& index_;
  int robots_, runs_, width_;
  bool began_ = false;
  Runs all_;
  std::vector<Runs> hits_, ever_;  ///< by robot
  std::vector<int> counts_;
  std::vector<Extent> boxes_;  ///< by body, about its step in all runs
  std::vector<const Piece*> interiors_;
  std::vector<float> corners_;
  RowsOf<float> excess_;
  BoxGrid grid_;
  ContactTest test_;
};

}  // namespace ccmrmp
