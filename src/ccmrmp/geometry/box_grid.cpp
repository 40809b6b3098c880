#include "ccmrmp/geometry/box_grid.hpp"

#include <cmath>
#include <numeric>

namespace ccmrmp {

void BoxGrid::build(std::span<const Extent> boxes) {
  boxes_ = boxes;
  begin_.clear();
  if (boxes.empty()) return;
  choose_cells();
  begin_.resize(cells_[0] * cells_[1] * cells_[2] + 1);
  corners_.clear();
  for (const Extent& box : boxes) {
    const auto& [low, high] = corners_.emplace_back(std::array{cell_of(box.low), cell_of(box.high)});
    for_each_cell(low, high, [&](int cell) { ++begin_[cell]; });
  }
  std::partial_sum(begin_.begin(), begin_.end(), begin_.begin());
  entries_.resize(begin_.back());
  for (int box = static_cast<int>(boxes.size()) - 1; box >= 0; --box) {
    for_each_cell(corners_[box][0], corners_[box][1], [&](int cell) { entries_[--begin_[cell]] = box; });
  }
}

// Cells are about twice as wide as a typical box, and never many more than the boxes.
void BoxGrid::choose_cells() {
  constexpr std::size_t kTooFewToSort = 16;
  whole_ = boxes_.front();
  double squares = 0;
  for (const Extent& box : boxes_) {
    whole_ = {whole_.low.cwiseMin(box.low), whole_.high.cwiseMax(box.high)};
    squares += (box.high - box.low).cwiseAbs2().maxCoeff();
  }
  const Vec3 size = whole_.high - whole_.low;
  const auto count = static_cast<double>(boxes_.size());
  double side = std::max(2 * std::sqrt(squares / count), size.maxCoeff() / count);
  cells_ = {1, 1, 1};
  per_length_ = 0;
  if (boxes_.size() <= kTooFewToSort || !size.allFinite() || !std::isnormal(side)) return;
  while (((size / side).array().floor() + 1).prod() > 2 * count) side *= 1.25;
  per_length_ = 1 / side;
  for (int axis = 0; axis < 3; ++axis) cells_[axis] = static_cast<int>(size[axis] / side) + 1;
}

}  // namespace ccmrmp
