#pragma once

#include <array>
#include <span>
#include <vector>

#include "ccmrmp/geometry/vec.hpp"

namespace ccmrmp {

/// An axis-aligned box by its corners.
struct Extent {
  Vec3 low, high;

  [[nodiscard]] Extent grown(double margin) const { return {low.array() - margin, high.array() + margin}; }
  [[nodiscard]] bool meets(const Extent& other) const {
    return (low - other.high).cwiseMax(other.low - high).maxCoeff() <= 0;
  }
};

/// Finds which of many finite boxes meet. It is cheap to build again, and keeps its memory when it is.
class BoxGrid {
 public:
  /// Keeps a view of `boxes`.
  void build(std::span<const Extent> boxes);

  /// Calls visit(i) once for each box that meets `query`.
  template <class Visit>
  void for_each_meeting(const Extent& query, const Visit& visit) const {
    if (boxes_.empty() || !query.meets(whole_)) return;
    for_each_cell(cell_of(query.low), cell_of(query.high), [&](int cell) {
      for (int entry = begin_[cell]; entry < begin_[cell + 1]; ++entry) {
        const Extent& box = boxes_[entries_[entry]];
        if (box.meets(query) && owns_overlap(cell, box, query)) visit(entries_[entry]);
      }
    });
  }

  /// Calls visit(i, j), with i < j, once for each two boxes that meet.
  template <class Visit>
  void for_each_pair(const Visit& visit) const {
    for (const auto& [i, j] : pairs()) visit(i, j);
  }

 private:
  using Cell = std::array<int, 3>;

  [[nodiscard]] Cell cell_of(const Vec3& point) const {
    Cell cell;
    for (int axis = 0; axis < 3; ++axis) {
      const double place = (point[axis] - whole_.low[axis]) * per_length_;
      cell[axis] = static_cast<int>(std::min(std::max(0.0, place), cells_[axis] - 1.0));
    }
    return cell;
  }
  [[nodiscard]] int number(const Cell& cell) const {
    return (cell[2] * cells_[1] + cell[1]) * cells_[0] + cell[0];
  }
  /// Two boxes may share many cells. The one with the lowest corner of their overlap reports them.
  [[nodiscard]] bool owns_overlap(int cell, const Extent& a, const Extent& b) const {
    return number(cell_of(a.low.cwiseMax(b.low))) == cell;
  }
  template <class Visit>
  void for_each_cell(const Cell& low, const Cell& high, const Visit& visit) const {
    for (int z = low[2]; z <= high[2]; ++z) {
      for (int y = low[1]; y <= high[1]; ++y) {
        for (int x = low[0]; x <= high[0]; ++x) visit(number({x, y, z}));
      }
    }
  }
  void choose_cells();
  [[nodiscard]] std::vector<std::array<int, 2>> pairs() const;

  std::span<const Extent> boxes_;
  Extent whole_{Vec3::Zero(), Vec3::Zero()};
  double per_length_ = 0;
  Cell cells_{1, 1, 1};
  std::vector<int> begin_, entries_;  ///< cell c holds the boxes entries_[begin_[c] .. begin_[c + 1])
  std::vector<std::array<Cell, 2>> corners_;
};

}  // namespace ccmrmp
