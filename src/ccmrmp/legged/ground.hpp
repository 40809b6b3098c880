#pragma once

#include <algorithm>
#include <memory>
#include <vector>

#include "ccmrmp/legged/filters.hpp"

namespace ccmrmp::legged {

/// A terrain's layers, filtered tile by tile as they are first asked for. For one thread at a time.
class Ground {
 public:
  /// Bilinear lookups at one point.
  class Spot {
   public:
    [[nodiscard]] double height() const { return blend<&Filtered::height>(); }
    [[nodiscard]] double smooth() const { return blend<&Filtered::smooth>(); }
    [[nodiscard]] double traversability() const { return blend<&Filtered::traversability>(); }
    /// The slope of the plane whose normal is n.
    [[nodiscard]] Vec2 rise() const { return {blend<&Filtered::rise_x>(), blend<&Filtered::rise_y>()}; }
    /// The derivative of `smooth()`.
    [[nodiscard]] Vec2 gradient() const {
      const double along_x = low_[1].smooth - low_[0].smooth, along_y = high_[0].smooth - low_[0].smooth;
      const double twist = high_[1].smooth - high_[0].smooth - along_x;
      return per_metre_ * Vec2(along_x + y_ * twist, along_y + x_ * twist);
    }
    /// Whether all is as here for `kNormalRadius` around.
    [[nodiscard]] bool level() const { return level_; }

   private:
    friend class Ground;

    template <double Filtered::* layer>
    [[nodiscard]] double blend() const {
      const double low = low_[0].*layer + x_ * (low_[1].*layer - low_[0].*layer);
      return low + y_ * (high_[0].*layer + x_ * (high_[1].*layer - high_[0].*layer) - low);
    }

    const Filtered *low_, *high_;
    double x_, y_, per_metre_;
    bool level_;
  };

  /// `terrain` has passed `validate` and outlives this.
  explicit Ground(const Terrain& terrain);

  [[nodiscard]] const Terrain& terrain() const { return terrain_; }

  [[nodiscard]] bool contains(const Vec2& p, double margin = 0) const {
    return (p.array() >= terrain_.origin.array() + margin).all() &&
           (p.array() <= far_corner_.array() - margin).all();
  }

  /// A point off the map stands for the nearest one on it.
  [[nodiscard]] Spot at(const Vec2& p) const {
    const Vec2 cell = (p - terrain_.origin) * per_metre_;
    const double x = cell.x() > 0 ? std::min<double>(cell.x(), cells_x_) : 0;  // NaN becomes 0
    const double y = cell.y() > 0 ? std::min<double>(cell.y(), cells_y_) : 0;
    const unsigned column = std::min(static_cast<int>(x), cells_x_ - 1);
    const unsigned row = std::min(static_cast<int>(y), cells_y_ - 1);
    const unsigned tile_row = row >> shift_, tile_column = column >> shift_, mask = (1U << shift_) - 1;
    Tile& tile = tiles_[tile_row * tiles_x_ + tile_column];
    if (tile.columns == 0) make(tile_row, tile_column, tile);
    Spot spot;
    spot.low_ = spot.high_ = tile.patch.samples.data();
    if (!tile.patch.level) {
      spot.low_ += (row & mask) * tile.columns + (column & mask);
      spot.high_ = spot.low_ + tile.columns;
    }
    spot.x_ = x - column;
    spot.y_ = y - row;
    spot.per_metre_ = per_metre_;
    spot.level_ = tile.patch.level;
    return spot;
  }

 private:
  /// Neighbours share their border samples, so that a cell lies in one tile.
  struct Tile {
    Patch patch;
    int columns = 0;
  };

  void make(int tile_row, int tile_column, Tile& tile) const;

  const Terrain& terrain_;
  Vec2 far_corner_;
  double per_metre_, lowest_;
  int cells_x_, cells_y_;
  unsigned shift_;  ///< a tile's side is 2^shift_ cells
  int tiles_x_;
  mutable std::vector<Tile> tiles_;
};

}  // namespace ccmrmp::legged
