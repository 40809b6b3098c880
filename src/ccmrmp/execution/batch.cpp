#include "ccmrmp/execution/batch.hpp"

#include "ccmrmp/base/random.hpp"
#include "ccmrmp/belief/linear_model.hpp"

namespace ccmrmp {

Batch::Batch(std::uint64_t seed, int first, int runs, int width)
    : runs_(runs), width_(width), streams_(4UL * width), normals_(kMaxStates, width) {
  for (int run = 0; run < width; ++run) {
    Random random(seed, static_cast<std::uint64_t>(first) + run);
    for (int word = 0; word < 4; ++word)
      streams_[word * width + run] = static_cast<std::uint32_t>(random.bits());
  }
}

RunRows& Batch::normals(int rows) {
  CCMRMP_DISPATCH(draw_normals)(streams_.data(), rows, width_, normals_[0]);
  return normals_;
}

std::pair<double, double> Batch::range(const double* row) const {
  const int whole = runs_ - runs_ % simd::kRunsPerBlock;
  double low = row[0], high = row[0];
  if (whole > 0) CCMRMP_DISPATCH(row_range)(row, whole, &low, &high);
  for (int run = whole; run < runs_; ++run) {
    low = std::min(low, row[run]);
    high = std::max(high, row[run]);
  }
  return {low, high};
}

void Batch::count_near(const Cloud& cloud, const Vec3& low, const Vec3& high, double radius,
                       double* count) const {
  const Vec3 from = low - cloud.center, to = high - cloud.center;
  CCMRMP_DISPATCH(count_near_box)(cloud.errors.data(), cloud.dim, from.data(), to.data(), radius, width_,
                                  count);
}

void Batch::count_near(const Cloud& a, const Cloud& b, double radius, double* count_a,
                       double* count_b) const {
  const Vec3 offset = a.center - b.center;
  CCMRMP_DISPATCH(count_near_each_other)(a.errors.data(), b.errors.data(), a.dim, offset.data(), radius,
                                         width_, count_a, count_b);
}

void Batch::count_inside(const Cloud& cloud, const Shape& shape, double* count) const {
  if (const auto* box = std::get_if<Box>(&shape)) {
    count_near(cloud, box->center - box->half, box->center + box->half, 0, count);
  } else if (const auto* sphere = std::get_if<Sphere>(&shape)) {
    count_near(cloud, sphere->center, sphere->center, sphere->radius, count);
  } else {
    for (int run = 0; run < runs_; ++run)
      count[run] += std::get<Polygon>(shape).contains(cloud.at(run)) ? 1 : 0;
  }
}

}  // namespace ccmrmp
