// Ways to divide a robot's budget for one step beforehand (CC-K-CBS, section IV-C).
#pragma once

#include <cstdint>

#include "ccmrmp/belief/problem.hpp"
#include "ccmrmp/geometry/obstacle_index.hpp"

namespace ccmrmp {

/// `pooled` divides nothing: only the sum of a robot's risks is limited.
enum class Allocation : std::uint8_t { pooled, equal, adaptive };

/// The most that each source of risk may take.
struct Shares {
  /// No limits but the sum's.
  Shares() = default;
  Shares(const Problem& problem, const ObstacleIndex& index, Allocation allocation);

  double each_robot = 1, each_obstacle = 1;  ///< equal: a wall, a shape or a box of map cells is one obstacle
  double all_robots = 1, all_obstacles = 1;  ///< adaptive: in the ratio of their volumes
};

/// The part of `budget` for a robot at `distance`, given the sum of 1 / distance over all other robots. The
/// paper divides by the sum of the distances instead, and then the parts do not add up to the budget.
inline double adaptive_share(double budget, double distance, double inverse_distance_sum) {
  const double whole = distance * inverse_distance_sum;
  return whole > 1 ? budget / whole : budget;
}

}  // namespace ccmrmp
