#include "ccmrmp/legged/filters.hpp"

#include <algorithm>
#include <cmath>

namespace ccmrmp::legged {
namespace {

/// The samples within a radius, which is at least `least_cells` so that coarse maps have neighbours too.
struct Disc {
  Disc(double radius, double resolution, double least_cells)
      : cells(std::max(radius / resolution, least_cells) + 1e-6), reach(static_cast<int>(cells)) {}

  [[nodiscard]] int half_width(int row) const {
    return static_cast<int>(std::sqrt(cells * cells - row * row));
  }

  double cells;
  int reach;
};

Disc smoothing(double resolution) { return {kSmoothRadius, resolution, 0}; }
Disc normal(double resolution) { return {kNormalRadius, resolution, 1}; }

Layer running_sums(const Layer& values) {
  Layer sums(values.rows(), values.cols() + 1);
  for (int row = 0; row < values.rows(); ++row) {
    double sum = sums(row, 0) = 0;
    for (int column = 0; column < values.cols(); ++column) sums(row, column + 1) = sum += values(row, column);
  }
  return sums;
}

/// The mean over every disc that fits, so the result is smaller by `disc.reach` on each side.
Layer mean(const Layer& values, const Disc& disc) {
  const Layer sums = running_sums(values);
  const int reach = disc.reach, rows = values.rows() - 2 * reach, columns = values.cols() - 2 * reach;
  Layer total = Layer::Zero(rows, columns);
  int count = 0;
  for (int dy = -reach; dy <= reach; ++dy) {
    const int half = disc.half_width(dy);
    total += sums.block(reach + dy, reach + half + 1, rows, columns) -
             sums.block(reach + dy, reach - half, rows, columns);
    count += 2 * half + 1;
  }
  return total / count;
}

/// The least-squares rise per metre from row to row, over every disc that fits.
Layer rise_over_rows(const Layer& values, const Disc& disc, double resolution) {
  const Layer sums = running_sums(values);
  const int reach = disc.reach, rows = values.rows() - 2 * reach, columns = values.cols() - 2 * reach;
  Layer moment = Layer::Zero(rows, columns);
  double inertia = 0;
  for (int dy = 1; dy <= reach; ++dy) {
    const int half = disc.half_width(dy);
    const auto chord = [&](int row) {
      return sums.block(row, reach + half + 1, rows, columns) - sums.block(row, reach - half, rows, columns);
    };
    moment += dy * (chord(reach + dy) - chord(reach - dy));
    inertia += 2.0 * dy * dy * (2 * half + 1);
  }
  return moment / (inertia * resolution);
}

std::pair<Layer, Layer> rise(const Layer& values, const Disc& disc, double resolution) {
  return {rise_over_rows(values.transpose(), disc, resolution).transpose(),
          rise_over_rows(values, disc, resolution)};
}

Layer trimmed(const Layer& values, int by) {
  return values.block(by, by, values.rows() - 2 * by, values.cols() - 2 * by);
}

Window clipped(const Window& window, const Terrain& terrain) {
  const int row = std::max(window.row, 0), column = std::max(window.column, 0);
  return {row, column, std::min<int>(window.row + window.rows, terrain.heights.rows()) - row,
          std::min<int>(window.column + window.columns, terrain.heights.cols()) - column};
}

/// The raw heights of a window, and `outside` where it leaves the map.
Layer raw(const Terrain& terrain, const Window& window, double outside) {
  const Window in = clipped(window, terrain);
  Layer values = Layer::Constant(window.rows, window.columns, outside);
  values.block(in.row - window.row, in.column - window.column, in.rows, in.columns) =
      terrain.heights.block(in.row, in.column, in.rows, in.columns);
  return values;
}

void fill_holes(const Terrain& terrain, const Window& window, double floor, Layer& heights) {
  const Disc disc(kFillRadius, terrain.resolution, 1.5);
  const Layer around = raw(terrain, window.grown(disc.reach), std::nan(""));
  const Layer share = mean(around.isFinite().cast<double>(), disc);
  const Layer sum = mean(around.isNaN().select(0.0, around - floor), disc);
  heights = heights.isNaN().select((share > 0).select(sum / share + floor, floor), heights);
}

/// Continues the rows from `first` to `last` over the others, by point reflection.
template <class Rows>
void reflect(Rows rows, int first, int last) {
  for (int k = 1; k <= first || last + k < rows.rows(); ++k) {
    if (k <= first) rows.row(first - k) = 2 * rows.row(first) - rows.row(first + k);
    if (last + k < rows.rows()) rows.row(last + k) = 2 * rows.row(last) - rows.row(last - k);
  }
}

/// 1 within the margin of a hole. That spans a cell at least, so no foothold is interpolated from a hole.
Layer near_hole(const Terrain& terrain, const Window& window) {
  const Disc disc(kHoleMargin, terrain.resolution, 1.5);
  return mean(raw(terrain, window.grown(disc.reach), 0).isNaN().cast<double>(), disc).ceil();
}

}  // namespace

int filter_reach(double resolution) { return smoothing(resolution).reach + normal(resolution).reach; }

Patch filter(const Terrain& terrain, const Window& window, double floor) {
  const double resolution = terrain.resolution;
  const int reach = filter_reach(resolution);
  const Window wide = window.grown(reach), in = clipped(wide, terrain);

  const Window near = clipped(wide.grown(2), terrain);
  const double corner = terrain.heights(window.row, window.column);
  if ((terrain.heights.block(near.row, near.column, near.rows, near.columns) == corner).all()) {
    return {std::vector<Filtered>(2, {corner, corner, 1, 0, 0}), true};
  }

  Layer heights = raw(terrain, wide, 0);
  const bool has_holes = heights.isNaN().any();
  if (has_holes) fill_holes(terrain, wide, floor, heights);
  const int top = in.row - wide.row, left = in.column - wide.column;
  reflect(Eigen::Ref<Layer>(heights), top, top + in.rows - 1);
  reflect(heights.transpose(), left, left + in.columns - 1);

  const Layer wide_smooth = mean(heights, smoothing(resolution));
  const auto [rise_x, rise_y] = rise(wide_smooth, normal(resolution), resolution);
  const Disc slope_disc(kSlopeRadius, resolution, 1);
  const auto [slope_x, slope_y] = rise(trimmed(heights, reach - slope_disc.reach), slope_disc, resolution);
  const Layer height = trimmed(heights, reach), smooth = trimmed(wide_smooth, normal(resolution).reach);
  const Layer slope = (slope_x.square() + slope_y.square()).sqrt().atan();
  Layer traversability = (0.02 + (1 - 5 * (height - smooth).abs() - 1.25 * slope).max(0.0)).min(1.0);
  if (has_holes) traversability *= 1 - near_hole(terrain, window);

  Patch patch{std::vector<Filtered>(height.size())};
  for (Eigen::Index i = 0; i < height.size(); ++i) {
    patch.samples[i] = {height(i), smooth(i), traversability(i), rise_x(i), rise_y(i)};
  }
  return patch;
}

}  // namespace ccmrmp::legged
