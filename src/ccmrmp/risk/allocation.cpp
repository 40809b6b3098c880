#include "ccmrmp/risk/allocation.hpp"

#include <cmath>
#include <numbers>

namespace ccmrmp {
namespace {

double ball_volume(double radius, int dim) {
  return std::numbers::pi * radius * radius * (dim == 2 ? 1 : radius * 4 / 3);
}

/// Boxes count as far as they lie in the workspace, and a wall as a layer of the given thickness.
double volume(const Piece& piece, const ObstacleIndex& index, double wall_thickness) {
  const Workspace& space = index.workspace();
  if (piece.kind == Piece::Kind::sphere) return ball_volume(piece.sphere().radius, space.dim);
  if (piece.kind == Piece::Kind::interior) return std::abs(index.polygon(piece).signed_area());
  const Vec3 inside = piece.high.cwiseMin(space.high) - piece.low.cwiseMax(space.low);
  const Vec3 sides = inside.cwiseMax(piece.kind == Piece::Kind::wall ? wall_thickness : 0);
  return sides.x() * sides.y() * (space.dim == 2 ? 1 : sides.z());
}

}  // namespace

Shares::Shares(const Problem& problem, const ObstacleIndex& index, Allocation allocation) {
  if (allocation == Allocation::pooled) return;
  double robots = 0, robot_volume = 0, largest = 0, obstacles = 0, obstacle_volume = 0;
  const auto count_robot = [&](double radius) {
    ++robots;
    robot_volume += ball_volume(radius, index.workspace().dim);
    largest = std::max(largest, radius);
  };
  for (const Robot& robot : problem.robots) count_robot(robot.radius);
  for (const Traffic& traffic : problem.traffic) count_robot(traffic.radius);
  for (const Piece& piece : index.pieces()) {
    if (piece.is_edge()) continue;
    ++obstacles;
    obstacle_volume += volume(piece, index, largest);
  }

  const double budget = 1 - problem.p_safe;
  if (allocation == Allocation::equal) {
    each_robot = each_obstacle = budget / std::max(1.0, obstacles + robots - 1);
    return;
  }
  // Robots and obstacles each keep a least share, even at zero volume; with none, no path could pass them.
  const double by_volume = robot_volume > 0 ? robot_volume / (robot_volume + obstacle_volume) : 0;
  const double for_robots = obstacles == 0 ? 1 : (robots <= 1 ? 0 : std::clamp(by_volume, 1e-3, 1 - 1e-3));
  all_robots = budget * for_robots;
  all_obstacles = budget - all_robots;
}

}  // namespace ccmrmp
