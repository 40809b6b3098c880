// An outer approximation of the space in which a body's centre is free.
#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "ccmrmp/geometry/obstacle_index.hpp"

namespace ccmrmp {

/// The side of cubic cells that are small enough for each obstacle, grown by the radius, to cover some whole.
/// With a map it is the map's resolution times a power of two.
double resolving_side(const Workspace& workspace, double radius);

/// Cubic cells over the workspace, and a border of closed ones. A cell is closed only if the body touches an
/// obstacle wherever in it its centre is.
class Raster {
 public:
  Raster(const ObstacleIndex& obstacles, double radius);

  [[nodiscard]] double side() const { return side_; }
  /// 1 for each open cell.
  [[nodiscard]] const std::vector<std::uint8_t>& open() const { return open_; }
  /// What a step along each axis adds to a cell's number.
  [[nodiscard]] const Eigen::Vector3i& strides() const { return strides_; }
  [[nodiscard]] int cell_at(const Vec3& point) const { return coordinates(point).dot(strides_); }
  /// Appends the open cells that meet the ball.
  void list_cells(const Sphere& ball, std::vector<int>& cells) const;

 private:
  /// A cell has this many parts along each axis, so that obstacles which abut can close it together.
  static constexpr int kParts = 4;
  using Interval = std::array<double, 2>;

  [[nodiscard]] Eigen::Vector3i coordinates(const Vec3& point) const;
  void cover(const ObstacleIndex& obstacles, const Piece& piece, double radius);
  void cover_row(int y, int z, const Interval& along);

  int dim_;
  double side_;
  Vec3 origin_;
  Eigen::Vector3i counts_, strides_;
  std::vector<std::uint64_t> covered_;  ///< for each cell, a bit for each part
  std::vector<std::uint8_t> open_;
};

}  // namespace ccmrmp
