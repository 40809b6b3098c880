#include "ccmrmp/risk/separating_plane.hpp"

#include <array>
#include <cmath>
#include <limits>

namespace ccmrmp {
namespace {

/// The inverse of the Cholesky factor, of a covariance that is widened to a millionth of its deviation. Its
/// first two rows whiten x and y alone, so with `flat` every normal that it leads to is horizontal.
Mat3 whitening(const Spread& spread, bool flat) {
  const double least = 1e-12 * spread.variance;
  const auto per_root = [least](double pivot) { return 1 / std::sqrt(std::max(pivot, 0.0) + least); };
  const Mat3& cov = spread.cov;
  const double a = per_root(cov(0, 0)), yx = cov(1, 0) * a, b = per_root(cov(1, 1) - yx * yx);
  Mat3 white = Mat3::Zero();
  white(0, 0) = a;
  white(1, 0) = -yx * a * b;
  white(1, 1) = b;
  if (flat) return white;
  const double zx = cov(2, 0) * a, zy = (cov(2, 1) - zx * yx) * b,
               c = per_root(cov(2, 2) - zx * zx - zy * zy);
  white(2, 0) = -(zx * a + zy * white(1, 0)) * c;
  white(2, 1) = -zy * b * c;
  white(2, 2) = c;
  return white;
}

Vec3 vector_product(const Vec3& a, const Vec3& b) {
  return {a.y() * b.z() - a.z() * b.y(), a.z() * b.x() - a.x() * b.z(), a.x() * b.y() - a.y() * b.x()};
}

/// Up to three points, and the point of their convex hull that is nearest to the origin.
struct Simplex {
  std::array<Vec3, 3> points;
  int count;
  Vec3 nearest;

  /// The nearest of the faces that have `point` for a corner.
  [[nodiscard]] Simplex with(const Vec3& point) const {
    Simplex best{{point, point, point}, 1, point};
    const auto offer = [&best](const Simplex& face) {
      if (face.nearest.squaredNorm() < best.nearest.squaredNorm()) best = face;
    };
    for (int i = 0; i < count; ++i) {
      const Vec3& a = points[i];
      // Projected twice, because a long segment leaves much rounding error along itself.
      const Vec3 foot = nearest_on_segment(point, a);
      offer({{point, a, a}, 2, nearest_on_segment(foot, foot.dot(a - point) < 0 ? a : point)});
      for (int j = 0; j < i; ++j) {
        const Vec3 &b = points[j], across = vector_product(a - point, b - point);
        const auto inside = [&across](const Vec3& p, const Vec3& q) {
          return across.dot(vector_product(p, q)) > 0;
        };
        if (inside(point, a) && inside(a, b) && inside(b, point)) {
          offer({{point, a, b}, 3, across * (across.dot(point) / across.squaredNorm())});
        }
      }
    }
    return best;
  }
};

}  // namespace

SeparatingPlane best_plane(const Body& body, std::span<const Piece* const> pieces, const Vec3& normal) {
  constexpr double kFarEnough = 9, kPrecision = 2e-4, kEndlessHeight = 1e99;
  const Piece* foremost = pieces.front();
  const auto plane_facing = [&](const Vec3& direction) {
    double distance = std::numeric_limits<double>::infinity();
    for (const Piece* piece : pieces) {
      const double own = piece->least_along(direction, body.center);
      if (own >= distance) continue;
      distance = own;
      foremost = piece;
    }
    return SeparatingPlane{direction, distance, (distance - body.radius) / body.deviation_along(direction)};
  };
  SeparatingPlane best = plane_facing(normal), plane = best;
  if (!(best.deviations < kFarEnough) || body.spread.variance == 0) return best;
  bool flat = body.dim == 2;
  for (const Piece* piece : pieces) {
    if (piece->kind == Piece::Kind::wall) return best;  // it has one normal only
    flat = flat || piece->high.z() > kEndlessHeight;
  }
  const Mat3 white = whitening(body.spread, flat);
  Simplex simplex{{normal, normal, normal}, 0, normal};
  for (int step = 0; step < 48; ++step) {
    const double before = step == 0 ? std::numeric_limits<double>::infinity() : simplex.nearest.norm();
    simplex = simplex.with(
        white * (foremost->foremost_point(plane.normal, body.center) - body.radius * plane.normal));
    const double length = simplex.nearest.norm();  // no plane is more deviations away than this
    if (!(length > kPrecision && length < before) || length - best.deviations < kPrecision) break;
    plane = plane_facing((white.transpose() * simplex.nearest).normalized());
    if (plane.deviations > std::max(best.deviations, 0.0)) best = plane;
    if (best.deviations >= kFarEnough) break;
  }
  return best;
}

double remoteness(const Body& body, const Piece& piece) {
  const Vec3 toward = piece.toward(body.center);
  if (body.spread.round) return toward.squaredNorm();
  if (!(toward.norm() > body.radius)) return toward.norm() - body.radius;
  const Piece* const only = &piece;
  return std::max(0.0, best_plane(body, {&only, 1}, toward.normalized()).deviations);
}

}  // namespace ccmrmp
