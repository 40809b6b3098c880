#include "ccmrmp/geometry/obstacle_index.hpp"

#include <cmath>
#include <numeric>

namespace ccmrmp {

ObstacleIndex::ObstacleIndex(const Workspace& workspace)
    : workspace_(workspace), pieces_(cut_into_pieces(workspace)) {
  choose_bins();
  fill_bins();
}

/// A few cubic bins for each piece; fewer where large pieces overlap, so that memory stays linear in the
/// pieces.
void ObstacleIndex::choose_bins() {
  const int dim = workspace_.dim;
  const Vec3 size = workspace_.high - workspace_.low;
  const double wanted = std::min(4.0 * static_cast<double>(pieces_.size()) + 16, 4e6);
  per_length_ = std::pow(wanted / (size.x() * size.y() * (dim == 2 ? 1 : size.z())), 1.0 / dim);
  if (!std::isfinite(per_length_)) per_length_ = 0;
  for (;; per_length_ /= 2) {
    double bins = 1, entries = 0;
    for (int axis = 0; axis < 3; ++axis) {
      last_[axis] = axis < dim ? std::min(wanted, std::max(0.0, std::ceil(size[axis] * per_length_) - 1)) : 0;
      bins_[axis] = static_cast<int>(last_[axis]) + 1;
      bins *= bins_[axis];
    }
    for (const Piece& piece : pieces_) {
      double covered = 1;
      for (int axis = 0; axis < dim; ++axis)
        covered *= bin(piece.high[axis], axis) - bin(piece.low[axis], axis) + 1;
      entries += covered;
    }
    if (bins == 1 || (bins <= 4 * wanted && entries <= 8 * wanted + 4 * static_cast<double>(pieces_.size())))
      return;
  }
}

void ObstacleIndex::fill_bins() {
  const auto for_each_entry = [&](auto&& visit) {
    for (std::uint32_t number = 0; number < pieces_.size(); ++number) {
      const Piece& piece = pieces_[number];
      const int x0 = bin(piece.low.x(), 0), y0 = bin(piece.low.y(), 1), z0 = bin(piece.low.z(), 2);
      const int x1 = bin(piece.high.x(), 0), y1 = bin(piece.high.y(), 1), z1 = bin(piece.high.z(), 2);
      for (int z = z0; z <= z1; ++z) {
        for (int y = y0; y <= y1; ++y) {
          const std::uint32_t entry = number << 3 | (y == y0 ? kFirstY : 0) | (z == z0 ? kFirstZ : 0);
          for (int x = x0; x <= x1; ++x)
            visit((z * bins_[1] + y) * bins_[0] + x, entry | (x == x0 ? kFirstX : 0));
        }
      }
    }
  };
  starts_.assign(static_cast<std::size_t>(bins_[0]) * bins_[1] * bins_[2] + 1, 0);
  for_each_entry([&](int place, std::uint32_t) { ++starts_[place]; });
  std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
  entries_.resize(starts_.back());
  for_each_entry([&](int place, std::uint32_t entry) { entries_[--starts_[place]] = entry; });
}

double ObstacleIndex::clearance(const Vec3& point, double limit) const {
  if (pieces_.empty()) return limit;
  // A wide limit is searched in growing balls, so that the cost follows the answer.
  for (double reach = std::min(limit, 2 / per_length_);; reach = std::min(limit, 2 * reach)) {
    double nearest = reach * reach;
    bool found = false;
    for_each_near(point, reach, [&](const Piece& piece) {
      const bool interior = piece.kind == Piece::Kind::interior;
      if (interior && !encloses(piece, point)) return;
      const double squared = interior ? 0 : piece.toward(point).squaredNorm();
      found = found || squared < nearest;
      nearest = std::min(nearest, squared);
    });
    if (found) return std::sqrt(nearest);
    if (!(reach < limit)) return limit;
  }
}

Vec3 ObstacleIndex::toward_nearest(const Vec3& point, double limit) const {
  Vec3 nearest = limit * Vec3::UnitX();
  for_each_near(point, limit, [&](const Piece& piece) {
    if (piece.kind == Piece::Kind::interior) {
      if (encloses(piece, point)) nearest.setZero();
    } else if (const Vec3 toward = piece.toward(point); toward.squaredNorm() < nearest.squaredNorm()) {
      nearest = toward;
    }
  });
  return nearest;
}

bool ObstacleIndex::sweep_clear(const Vec3& a, const Vec3& b, double radius) const {
  const auto in_bounds = [&](const Vec3& point) {
    const auto within = [&](int i) {
      return point[i] >= workspace_.low[i] && point[i] <= workspace_.high[i];
    };
    return within(0) && within(1) && (workspace_.dim == 2 || within(2));
  };
  if (!in_bounds(a) || !in_bounds(b)) return false;
  const Vec3 low = a.cwiseMin(b).array() - radius, high = a.cwiseMax(b).array() + radius;
  return while_meeting(low, high, [&](const Piece& piece) {
    // Rounding could leave a point body that crosses a piece a hair away from it.
    const double rounding = 1e-15 * (a.cwiseAbs().maxCoeff() + b.cwiseAbs().maxCoeff());
    return piece.kind == Piece::Kind::interior ? !encloses(piece, a)
                                               : piece.distance_to_segment(a, b) > radius + rounding;
  });
}

}  // namespace ccmrmp
