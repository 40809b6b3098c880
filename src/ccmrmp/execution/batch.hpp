#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "ccmrmp/geometry/shapes.hpp"
#include "ccmrmp/simd/runs.hpp"

namespace ccmrmp {

/// Rows of numbers, with one column for each run of a batch. They begin as 0.
template <class Real>
class RowsOf {
 public:
  RowsOf(int rows, int width) : width_(width), blocks_(static_cast<std::size_t>(rows) * width / kBlock) {}

  Real* operator[](int row) { return blocks_[static_cast<std::size_t>(row) * width_ / kBlock].runs; }

 private:
  static constexpr int kBlock = simd::kRunsPerBlock;
  struct alignas(64) Block {
    Real runs[kBlock];
  };

  int width_;
  std::vector<Block> blocks_;
};

using RunRows = RowsOf<double>;

/// Where a body truly is in each run: its nominal position, plus a row of errors for each axis.
struct Cloud {
  Vec3 center;
  std::array<const double*, 3> errors;
  int dim;

  [[nodiscard]] Vec3 at(int run) const {
    return center + Vec3(errors[0][run], errors[1][run], dim == 3 ? errors[2][run] : 0);
  }
};

/// Monte Carlo runs that advance together. Each has its own random stream, so that its outcome does not
/// depend on the batch that it is in.
class Batch {
 public:
  /// Runs `first` to `first + runs - 1`. The rest of the `width` columns are computed and never counted.
  Batch(std::uint64_t seed, int first, int runs, int width);

  [[nodiscard]] int runs() const { return runs_; }
  [[nodiscard]] int width() const { return width_; }

  /// Rows of standard normal numbers, valid until the next call.
  RunRows& normals(int rows);
  /// An even number of rows of them, in single precision.
  void draw_normals(int rows, float* out) {
    CCMRMP_DISPATCH(draw_float_normals)(streams_.data(), rows, width_, out);
  }

  /// Adds a term to the sum that is being collected.
  void add(const double* row, double factor) {
    if (factor != 0) terms_.push_back({row, factor});
  }
  /// Writes `constant` plus the collected sum to `out`, and begins a new sum.
  void sum_into(double* out, double constant = 0) { sum_into(out, constant, width_); }
  /// Likewise for the first `columns` runs alone.
  void sum_into(double* out, double constant, int columns) {
    CCMRMP_DISPATCH(combine_rows)(terms_.data(), static_cast<int>(terms_.size()), constant, columns, out);
    terms_.clear();
  }
  /// The least and the greatest entry of a row, over the runs.
  [[nodiscard]] std::pair<double, double> range(const double* row) const;
  /// The runs in which `row` is above 0.
  [[nodiscard]] int count(const double* row) const { return CCMRMP_DISPATCH(count_positive)(row, runs_); }

  /// Adds 1 to `count` for each run in which the cloud is within `radius` of the box.
  void count_near(const Cloud& cloud, const Vec3& low, const Vec3& high, double radius, double* count) const;
  /// Likewise for two clouds, adding to both counts.
  void count_near(const Cloud& a, const Cloud& b, double radius, double* count_a, double* count_b) const;
  void count_inside(const Cloud& cloud, const Shape& shape, double* count) const;

 private:
  int runs_, width_;
  std::vector<std::uint32_t> streams_;
  RunRows normals_;
  std::vector<simd::RowTerm> terms_;
};

}  // namespace ccmrmp
