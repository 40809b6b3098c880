#include "ccmrmp/search/reservations/density.hpp"

#include <cmath>

#include "ccmrmp/base/tuning.hpp"

namespace ccmrmp {

Density::Density(const Workspace& workspace, int robots, double reach, double stride)
    : origin_(workspace.low) {
  if (robots < kTuning.field.congested_team || workspace.dim != 2) return;
  const Vec3 size = workspace.high - workspace.low;
  const double side =
      std::max({1.5 * reach, std::sqrt(size.x() * size.y() / (16.0 * robots)), size.maxCoeff() / robots});
  cells_per_unit_ = 1 / side;
  columns_ = static_cast<int>(size.x() / side) + 1;
  rows_ = static_cast<int>(size.y() / side) + 1;
  steps_per_sample_ = static_cast<int>(std::clamp(side / (2 * stride), 1.0, 1e5));
  spans_per_step_ = 1.0 / (steps_per_sample_ * kSamplesPerSpan);
  share_per_sample_ = static_cast<float>(0.6 * std::pow(reach / side, 2) / kSamplesPerSpan);
}

void Density::count(const Track& track, int sign) {
  if (columns_ == 0) return;
  for (int sample = 0; sample * steps_per_sample_ < track.arrival(); ++sample) {
    const std::size_t span = sample / kSamplesPerSpan;
    if (span == spans_.size()) spans_.emplace_back(columns_ * rows_);
    const Vec3& position = track.position(sample * steps_per_sample_);
    spans_[span][cell(position.x(), position.y())] += sign;
  }
}

}  // namespace ccmrmp
