#pragma once

#include <algorithm>
#include <cstdint>
#include <vector>

#include "ccmrmp/geometry/workspace.hpp"
#include "ccmrmp/search/reservations/track.hpp"

namespace ccmrmp {

/// How crowded with moving robots each part of a planar workspace is, over long spans of time. Searches
/// steer by it; nothing is certified by it. For a small team, and in 3D, it is not kept.
class Density {
 public:
  /// `reach` and `stride` are as for MotionIndex.
  Density(const Workspace& workspace, int robots, double reach, double stride);

  /// `sign` is 1 to enter the track and -1 to take it out.
  void count(const Track& track, int sign);

  [[nodiscard]] bool empty() const { return spans_.empty(); }
  /// About the share of the floor that they take up.
  [[nodiscard]] float at(double x, double y, double step) const {
    const auto span = static_cast<std::size_t>(static_cast<std::int64_t>(step * spans_per_step_));
    return span < spans_.size() ? share_per_sample_ * static_cast<float>(spans_[span][cell(x, y)]) : 0;
  }

 private:
  static constexpr int kSamplesPerSpan = 32;

  [[nodiscard]] int cell(double x, double y) const {
    const auto along = [&](double offset, int count) {
      return static_cast<int>(std::min(std::max(offset * cells_per_unit_, 0.0), count - 1.0));
    };
    return along(y - origin_.y(), rows_) * columns_ + along(x - origin_.x(), columns_);
  }

  Vec3 origin_;
  double cells_per_unit_ = 0, spans_per_step_ = 0;
  int columns_ = 0, rows_ = 0, steps_per_sample_ = 1;
  float share_per_sample_ = 0;
  std::vector<std::vector<std::uint16_t>> spans_;
};

}  // namespace ccmrmp
