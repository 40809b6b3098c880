#include "ccmrmp/roadmap/clearance_samples.hpp"

#include <algorithm>
#include <cmath>

namespace ccmrmp {

ClearanceSamples::ClearanceSamples(const ObstacleIndex& index, const Limits& limits, const Deadline& deadline)
    : index_(&index), limits_(limits) {
  constexpr int kBlock = 4;
  const Workspace& space = index.workspace();
  for (int axis = 0; axis < space.dim; ++axis) {
    cells_.at(axis) = static_cast<int>(std::ceil((space.high - space.low)[axis] / limits.spacing)) + 2;
  }
  by_cell_.assign(static_cast<std::size_t>(cells_[0]) * cells_[1] * cells_[2], -1);
  const int depth = space.dim - 2;
  for (int code = 0; code < 27; ++code) {
    const int x = code % 3 - 1, y = code / 3 % 3 - 1, z = code / 9 - 1;
    if (code != 13 && std::abs(z) <= depth) jumps_.push_back((z * cells_[1] + y) * cells_[0] + x);
  }
  for (int z = depth; z < cells_[2] - depth; z += kBlock) {
    for (int y = 1; y < cells_[1] - 1 && !deadline.expired(); y += kBlock) {
      for (int x = 1; x < cells_[0] - 1; x += kBlock) sample_block({x, y, z}, kBlock);
    }
  }
}

void ClearanceSamples::sample_block(const std::array<int, 3>& first, int side) {
  const Workspace& space = index_->workspace();
  const int depth = space.dim - 2;
  const auto center = [&](double x, double y, double z) -> Vec3 {
    return space.low + limits_.spacing * Vec3(x - 0.5, y - 0.5, depth * (z - 0.5));
  };
  const double half = (side - 1) / 2.0, far = limits_.band + 1.75 * half * limits_.spacing;
  if (index_->clearance(center(first[0] + half, first[1] + half, first[2] + half), far) >= far) return;
  for (int z = first[2]; z < std::min(first[2] + side, cells_[2] - depth); ++z) {
    for (int y = first[1]; y < std::min(first[1] + side, cells_[1] - 1); ++y) {
      for (int x = first[0]; x < std::min(first[0] + side, cells_[0] - 1); ++x) {
        Sample sample = retract(center(x, y, z), 0.75 * limits_.spacing);
        const bool inside =
            (sample.point - space.low).minCoeff() >= 0 && (space.high - sample.point).minCoeff() >= 0;
        if (!inside || sample.clearance < limits_.least) continue;
        sample.cell = (z * cells_[1] + y) * cells_[0] + x;
        by_cell_[sample.cell] = size();
        samples_.push_back(sample);
      }
    }
  }
}

int ClearanceSamples::at(const Vec3& point) const {
  const Workspace& space = index_->workspace();
  int cell = 0;
  for (int axis = space.dim - 1; axis >= 0; --axis) {
    const double place =
        std::clamp((point - space.low)[axis] / limits_.spacing + 1, 0.0, cells_.at(axis) - 1.0);
    cell = cell * cells_.at(axis) + static_cast<int>(place);
  }
  return by_cell_[cell];
}

// A ball that touches the nearest obstacle is shrunk until it is free (Ma, Bae and Choi 2012).
ClearanceSamples::Sample ClearanceSamples::retract(const Vec3& point, double farthest) const {
  const Vec3 toward = index_->toward_nearest(point, limits_.band);
  const double clearance = toward.norm();
  Sample sample{point, clearance, -1, false, false};
  if (clearance == 0 || clearance >= limits_.narrow || clearance + farthest < limits_.least) return sample;
  const Vec3 away = -toward / clearance;
  Vec3 from_second = away;
  double shift = farthest;
  for (int round = 0; round < 4; ++round) {
    const Vec3 center = point + shift * away, other = index_->toward_nearest(center, clearance + shift);
    const double room = other.norm();
    if (room >= 0.999 * (clearance + shift)) {
      if (round > 0) sample.point = center;
      if (round > 0) sample.clearance = room;
      sample.medial = round > 0;
      break;
    }
    sample.between_opposite = other.dot(away) >= 0.8 * room;
    from_second = -other / room;
    const Vec3 from_other = point - center - other;
    shift = std::clamp(
        (from_other.squaredNorm() - clearance * clearance) / (2 * (clearance - away.dot(from_other))), 0.0,
        shift);
  }
  sample.between_opposite = sample.between_opposite && sample.medial;
  const bool is_corner = sample.medial && !sample.between_opposite;
  sample.outward = is_corner ? Vec3((away + from_second) / (1 + away.dot(from_second))) : away;
  return sample;
}

}  // namespace ccmrmp
