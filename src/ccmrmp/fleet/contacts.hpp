#pragma once

#include <span>

#include "ccmrmp/belief/problem.hpp"
#include "ccmrmp/wheeled/obstacles.hpp"

namespace ccmrmp::fleet {

/// Finds the contacts of true bodies, for a simulated shift in 2D.
class Contacts {
 public:
  explicit Contacts(const Problem& problem);

  /// For each robot, whether it touches an obstacle, a wall or another robot at these poses.
  [[nodiscard]] std::vector<std::uint8_t> touching(std::span<const Pose> poses) const;
  /// Whether a robot could turn about at a point.
  [[nodiscard]] bool has_room(int robot, double x, double y) const;

 private:
  wheeled::Obstacles obstacles_;
  std::vector<wheeled::Body> bodies_;
  double reach_ = 0;  ///< the greatest
};

}  // namespace ccmrmp::fleet
