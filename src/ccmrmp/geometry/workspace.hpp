#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "ccmrmp/geometry/shapes.hpp"

namespace ccmrmp {

/// Square cells in the plane. Cell (column, row) begins at origin + resolution * (column, row).
struct GridMap {
  int columns = 0, rows = 0;
  double resolution = 1;
  Vec3 origin = Vec3::Zero();
  std::vector<std::uint8_t> blocked;  ///< row after row
};

struct Workspace {
  int dim = 2;
  Vec3 low = Vec3::Zero(), high = Vec3::Zero();
  bool walls = true;  ///< touching the edge is a collision; otherwise only the nominal centre stays inside
  std::vector<Shape> obstacles;
  std::optional<GridMap> map;
};

}  // namespace ccmrmp
