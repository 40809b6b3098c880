#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include "ccmrmp/geometry/piece.hpp"

namespace ccmrmp {

/// Walls, obstacles and the map as convex pieces in uniform bins. Queries are thread-safe and allocate
/// nothing.
class ObstacleIndex {
 public:
  /// Keeps its own copy of the workspace.
  explicit ObstacleIndex(const Workspace& workspace);

  const Workspace& workspace() const { return workspace_; }
  std::span<const Piece> pieces() const { return pieces_; }
  const Polygon& polygon(const Piece& interior) const {
    return std::get<Polygon>(workspace_.obstacles[interior.obstacle]);
  }

  /// The distance to the nearest obstacle or wall: 0 inside one, and at most `limit`.
  double clearance(const Vec3& point, double limit) const;
  /// The vector to the nearest obstacle or wall: zero inside one, and `limit` long if none is nearer.
  Vec3 toward_nearest(const Vec3& point, double limit) const;
  /// Whether a body that moves straight from `a` to `b` touches nothing, and its centre stays in bounds.
  bool sweep_clear(const Vec3& a, const Vec3& b, double radius) const;

  /// Whether `point` lies inside the polygon that this `interior` piece stands for.
  bool encloses(const Piece& interior, const Vec3& point) const {
    return interior.toward_box(point).isZero(0) && polygon(interior).contains(point);
  }

  /// Calls `visit(piece)` once for each piece whose bounding box comes within `reach` of `point`.
  template <class Visit>
  void for_each_near(const Vec3& point, double reach, Visit&& visit) const {
    for_each_binned(point.array() - reach, point.array() + reach, [&](const Piece& piece) {
      if (squared_gap(point, piece.low, piece.high) <= reach * reach) visit(piece);
      return true;
    });
  }

  /// Calls `visit(piece)` once for each piece whose bounding box meets this box, until it returns false.
  template <class Visit>
  bool while_meeting(const Vec3& low, const Vec3& high, Visit&& visit) const {
    return for_each_binned(low, high, [&](const Piece& piece) {
      return (piece.low - high).cwiseMax(low - piece.high).maxCoeff() > 0 || visit(piece);
    });
  }

 private:
  /// An entry is a piece's number shifted by 3. Bit i says that this is the piece's first bin along axis i.
  static constexpr std::uint32_t kFirstX = 1, kFirstY = 2, kFirstZ = 4, kFirst = 7;

  /// The outermost bins are endless, and NaN falls in the first.
  int bin(double coordinate, int axis) const {
    return static_cast<int>(
        std::min(last_[axis], std::max(0.0, (coordinate - workspace_.low[axis]) * per_length_)));
  }

  /// Visits the pieces in the bins that a box meets, each in the first bin that it shares with the box.
  /// Neighbouring bins of a row hold neighbouring entries, so an empty row costs two loads. Stops when
  /// `visit` returns false.
  template <class Visit>
  bool for_each_binned(const Vec3& low, const Vec3& high, Visit&& visit) const {
    const int x0 = bin(low.x(), 0), x1 = bin(high.x(), 0), y0 = bin(low.y(), 1), y1 = bin(high.y(), 1);
    const int z0 = bins_[2] > 1 ? bin(low.z(), 2) : 0, z1 = bins_[2] > 1 ? bin(high.z(), 2) : 0;
    for (int z = z0; z <= z1; ++z) {
      for (int y = y0; y <= y1; ++y) {
        const std::uint32_t* row = starts_.data() + std::ptrdiff_t{z * bins_[1] + y} * bins_[0];
        const std::uint32_t excused = (y == y0 ? kFirstY : 0) | (z == z0 ? kFirstZ : 0);
        for (std::uint32_t i = row[x0], end = row[x1 + 1]; i < end; ++i) {
          const std::uint32_t entry = entries_[i];
          if (((entry | excused | (i < row[x0 + 1] ? kFirstX : 0)) & kFirst) != kFirst) continue;
          if (!visit(pieces_[entry >> 3])) return false;
        }
      }
    }
    return true;
  }

  void choose_bins();
  void fill_bins();

  Workspace workspace_;
  std::vector<Piece> pieces_;
  std::array<int, 3> bins_{};
  std::array<double, 3> last_{};
  double per_length_ = 1;  ///< bins in a unit of length
  std::vector<std::uint32_t> starts_, entries_;
};

}  // namespace ccmrmp
