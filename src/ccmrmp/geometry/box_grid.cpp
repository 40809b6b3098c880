#include "ccmrmp/geometry/box_grid.hpp"

#include <cmath>
#include <numeric>

#include "ccmrmp/simd/reach_scan.hpp"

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

std::vector<std::array<int, 2>> BoxGrid::pairs() const {
  int fullest = 0;
  for (std::size_t cell = 1; cell < begin_.size(); ++cell)
    fullest = std::max(fullest, begin_[cell] - begin_[cell - 1]);
  if (fullest < 2) return {};
  const std::ptrdiff_t stride = fullest + simd::kScanPadding;
  std::vector<double> sides(6 * stride);
  std::vector<int> found(fullest);
  std::vector<std::array<int, 2>> pairs;
  pairs.reserve(2 * boxes_.size());
  const auto scan = CCMRMP_DISPATCH(scan_reach);
  for (int cell = 0; cell + 1 < std::ssize(begin_); ++cell) {
    const int* members = entries_.data() + begin_[cell];
    const int count = begin_[cell + 1] - begin_[cell];
    for (int i = 0; i < count; ++i) {
      for (int axis = 0; axis < 3; ++axis) {
        sides[axis * stride + i] = boxes_[members[i]].low[axis];
        sides[(axis + 3) * stride + i] = boxes_[members[i]].high[axis];
      }
    }
    for (int i = 0; i + 1 < count; ++i) {
      for (const int j : std::span(found).first(scan(sides.data(), stride, i, count, found.data()))) {
        if (owns_overlap(cell, boxes_[members[i]], boxes_[members[j]]))
          pairs.push_back({members[i], members[j]});
      }
    }
  }
  return pairs;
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
