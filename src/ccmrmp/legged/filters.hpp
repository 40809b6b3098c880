// The layers that Quad-SDK's body planner derives from a height map (Norby and Johnson 2020).
//
// Every length is the radius of a disc of samples. Slopes are least-squares planes. Beyond the map's edge
// heights go on by point reflection, which keeps a plane's slope right up to the edge.
#pragma once

#include <vector>

#include "ccmrmp/legged/terrain.hpp"

namespace ccmrmp::legged {

inline constexpr double kFillRadius = 0.4;
inline constexpr double kSmoothRadius = 0.2;
inline constexpr double kNormalRadius = 0.4;
inline constexpr double kSlopeRadius = 0.15;
inline constexpr double kHoleMargin = 0.075;
/// Filtering costs the cube of the samples in a metre.
inline constexpr double kFinestResolution = 0.005;

struct Filtered {
  double height;          ///< H: holes take the mean of the ground around them
  double smooth;          ///< H̃
  double traversability;  ///< from 0 to 1
  double rise_x, rise_y;  ///< the plane of H̃ whose normal is n
};

/// A rectangle of samples.
struct Window {
  int row, column, rows, columns;

  [[nodiscard]] Window grown(int by) const {
    return {row - by, column - by, rows + 2 * by, columns + 2 * by};
  }
};

struct Patch {
  std::vector<Filtered> samples;  ///< row by row; of a level patch, just two
  /// H is one height and the traversability is 1, here and for `kNormalRadius` around.
  bool level = false;
};

/// How many samples away a height still bears on the layers, where there is no hole.
int filter_reach(double resolution);

/// The layers over a window within the map. Holes too wide to fill take the height `floor`.
Patch filter(const Terrain& terrain, const Window& window, double floor);

}  // namespace ccmrmp::legged
