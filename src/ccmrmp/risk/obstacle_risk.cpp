#include "ccmrmp/risk/obstacle_risk.hpp"

#include <algorithm>
#include <array>

#include "ccmrmp/risk/half_space_bound.hpp"
#include "ccmrmp/risk/normal.hpp"
#include "ccmrmp/risk/separating_plane.hpp"

namespace ccmrmp {

struct ObstacleRisk::Near {
  double key;  ///< the squared distance, or the piece's `remoteness`
  const Piece* piece;

  bool operator<(const Near& other) const {
    return key < other.key || (key == other.key && piece < other.piece);
  }
};

ObstacleRisk::ObstacleRisk(const ObstacleIndex& index, double tolerance)
    : index_(&index),
      tolerance_(index.pieces().empty() ? 0 : tolerance),
      reach_(ball_quantile(tolerance, index.workspace().dim)) {}

double ObstacleRisk::upper(const Vec3& center, const Spread& spread, double radius) const {
  return upper_among(*index_, center, spread, radius);
}

double ObstacleRisk::upper(const Vec3& center, const Spread& spread, double radius, Shortlist& near) const {
  // Most points have at most one box near, and need none of the sorting and grouping.
  const double reach = radius + reach_ * spread.deviation;
  if (near.is_short(center, reach)) {
    const Piece* only = nullptr;
    int count = 0;
    near.for_each_near(center, reach, [&](const Piece& piece) {
      only = &piece;
      ++count;
    });
    if (count == 0) return tolerance_;
    if (count == 1 && only->is_box())
      return std::min(1.0,
                      piece_upper({center, spread, radius, index_->workspace().dim}, *only) + tolerance_);
  }
  return upper_among(near, center, spread, radius);
}

template <class Pieces>
double ObstacleRisk::upper_among(Pieces& pieces, const Vec3& center, const Spread& spread,
                                 double radius) const {
  const double reach = radius + reach_ * spread.deviation;
  const auto measure = [&](const Piece& piece) { return Near{piece.toward(center).squaredNorm(), &piece}; };

  // The nearest pieces are sorted. If there are too many, those from `rest` on are taken as they come.
  std::array<Near, 128> nearest;
  std::size_t count = 0;
  Near rest{reach * reach, nullptr};
  bool enclosed = false;
  pieces.for_each_near(center, reach, [&](const Piece& piece) {
    if (piece.kind == Piece::Kind::interior) {
      enclosed = enclosed || index_->encloses(piece, center);
      return;
    }
    if (count == nearest.size()) {
      count /= 2;
      std::nth_element(nearest.begin(), nearest.begin() + nearest.size() / 2, nearest.end());
      rest = nearest[count];
    }
    const Near near = measure(piece);
    if (rest.piece == nullptr ? near.key <= rest.key : near < rest) nearest[count++] = near;
  });
  if (enclosed) return 1;
  if (count == 0) return tolerance_;

  const Body body{center, spread, radius, index_->workspace().dim};
  if (count == 1) return std::min(1.0, piece_upper(body, *nearest[0].piece) + tolerance_);
  std::sort(nearest.data(), nearest.data() + count);
  const double clearance = std::sqrt(nearest[0].key) - radius;
  if (!spread.round) {
    for (std::size_t i = 0; i < count; ++i) nearest[i].key = remoteness(body, *nearest[i].piece);
    std::sort(nearest.data(), nearest.data() + count);
  }
  HalfSpaceBound planes(body);
  for (std::size_t i = 0; i < count; ++i) planes.add(*nearest[i].piece);
  if (rest.piece != nullptr) {
    pieces.for_each_near(center, reach, [&](const Piece& piece) {
      if (piece.kind != Piece::Kind::interior && !(measure(piece) < rest)) planes.add(piece);
    });
  }
  double risk = planes.upper();
  if (count > 8) {  // with obstacles on all sides, the free ball about the centre is the better bound
    risk = std::min(risk, ball_tail(clearance / spread.deviation, body.dim));
  }
  return std::min(1.0, risk + tolerance_);
}

}  // namespace ccmrmp
