#include "ccmrmp/risk/polytope.hpp"

#include <limits>
#include <numbers>

#include "ccmrmp/risk/normal.hpp"

namespace ccmrmp {
namespace {

/// Keeps the face that is the most deviations away.
class BestFace {
 public:
  explicit BestFace(const Body& body) : body_(body) {}

  /// The polytope lies wholly beyond `distance` from the body's centre, along the unit vector `normal`.
  void offer(const Vec3& normal, double distance) {
    deviations_ = std::max(deviations_, (distance - body_.radius) / body_.deviation_along(normal));
  }
  void offer_both_sides(const Vec3& normal, const Piece& piece) {
    offer(normal,
          std::max(piece.least_along(normal, body_.center), piece.least_along(-normal, body_.center)));
  }
  double upper() const { return normal_tail_upper(deviations_); }

 private:
  const Body& body_;
  double deviations_ = -std::numeric_limits<double>::infinity();
};

constexpr double k2 = std::numbers::sqrt2 / 2, k3 = std::numbers::inv_sqrt3;
/// One of each two opposite faces. The first four lie in the plane.
constexpr std::array<std::array<double, 3>, 13> kNormals = {{{1, 0, 0},
                                                             {0, 1, 0},
                                                             {k2, k2, 0},
                                                             {k2, -k2, 0},
                                                             {0, 0, 1},
                                                             {k2, 0, k2},
                                                             {k2, 0, -k2},
                                                             {0, k2, k2},
                                                             {0, k2, -k2},
                                                             {k3, k3, k3},
                                                             {k3, k3, -k3},
                                                             {k3, -k3, k3},
                                                             {k3, -k3, -k3}}};

Vec3 left_of(const Vec3& direction) { return {-direction.y(), direction.x(), 0}; }

bool is_convex(const Polygon& polygon, double orientation) {
  const std::vector<Vec3>& corners = polygon.vertices;
  double turned = 0;
  for (std::size_t i = 0, n = corners.size(); i < n; ++i) {
    const Vec3 in = corners[(i + 1) % n] - corners[i], out = corners[(i + 2) % n] - corners[(i + 1) % n];
    if (in.isZero(0) || orientation * cross(in, out) < 0) return false;
    if ((in.y() > 0) != (out.y() > 0)) ++turned;
  }
  return turned <= 2;  // a star turns one way too, but more than once
}

}  // namespace

double polytope_ball_upper(const Vec3& offset, const Spread& spread, double radius, int dim) {
  const Body body{offset, spread, radius, dim};
  BestFace best(body);
  for (int i = 0; i < (dim == 2 ? 4 : 13); ++i) {
    const Vec3 normal(kNormals[i].data());
    best.offer(normal, std::abs(normal.dot(offset)));
  }
  return best.upper();
}

double polytope_upper(const Body& body, const Piece& piece) {
  if (piece.kind == Piece::Kind::sphere) {
    const Sphere sphere = piece.sphere();
    return polytope_ball_upper(body.center - sphere.center, body.spread, body.radius + sphere.radius,
                               body.dim);
  }
  BestFace best(body);
  for (int axis = 0; axis < body.dim; ++axis) best.offer_both_sides(Vec3::Unit(axis), piece);
  return best.upper();
}

double polytope_upper(const Body& body, const Polygon& polygon) {
  if (polygon.contains(body.center)) return 1;
  const double area = polygon.signed_area(), orientation = area > 0 ? 1 : -1;
  if (area != 0 && is_convex(polygon, orientation)) {
    BestFace best(body);
    polygon.for_each_edge([&](const Vec3& a, const Vec3& b) {
      const Vec3 inward = orientation * left_of(b - a).normalized();
      best.offer(inward, inward.dot(a - body.center));
    });
    return best.upper();
  }
  double risk = 0;
  polygon.for_each_edge([&](const Vec3& a, const Vec3& b) {
    if (a == b) return;
    BestFace best(body);
    const Vec3 along = (b - a).normalized();
    best.offer_both_sides(along, Piece::edge(a, b));
    best.offer_both_sides(left_of(along), Piece::edge(a, b));
    // The edges stand for the polygon only while each face leaves the centre on its free side.
    risk += best.upper() < 0.5 ? best.upper() : 1;
  });
  return std::min(1.0, risk);
}

}  // namespace ccmrmp
