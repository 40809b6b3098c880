#include "ccmrmp/legged/ground.hpp"

#include <bit>
#include <limits>

namespace ccmrmp::legged {
namespace {

double lowest(const Layer& heights) {
  double least = std::numeric_limits<double>::infinity();
  for (Eigen::Index i = 0; i < heights.size(); ++i) least = heights(i) < least ? heights(i) : least;
  return least;
}

/// A tile is at least twice as wide as the rim that its filters read.
unsigned tile_shift(double resolution) {
  return static_cast<unsigned>(std::bit_width(std::max(31U, 2U * filter_reach(resolution))));
}

}  // namespace

Ground::Ground(const Terrain& terrain)
    : terrain_(terrain),
      far_corner_(terrain.far_corner()),
      per_metre_(1 / terrain.resolution),
      lowest_(lowest(terrain.heights)),
      cells_x_(terrain.heights.cols() - 1),
      cells_y_(terrain.heights.rows() - 1),
      shift_(tile_shift(terrain.resolution)),
      tiles_x_(((cells_x_ - 1U) >> shift_) + 1),
      tiles_(static_cast<std::size_t>(tiles_x_) * (((cells_y_ - 1U) >> shift_) + 1)) {}

void Ground::make(int tile_row, int tile_column, Tile& tile) const {
  const int side = 1U << shift_, row = tile_row * side, column = tile_column * side;
  const Window window{row, column, std::min(side, cells_y_ - row) + 1, std::min(side, cells_x_ - column) + 1};
  tile = {filter(terrain_, window, lowest_), window.columns};
}

}  // namespace ccmrmp::legged
