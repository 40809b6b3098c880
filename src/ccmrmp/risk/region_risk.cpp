#include "ccmrmp/risk/region_risk.hpp"

#include <algorithm>
#include <limits>
#include <utility>
#include <vector>

#include "ccmrmp/risk/ball.hpp"
#include "ccmrmp/risk/half_space_bound.hpp"
#include "ccmrmp/risk/normal.hpp"
#include "ccmrmp/risk/separating_plane.hpp"

namespace ccmrmp {
namespace {

double outside(const Box& box, const Body& point) {
  double chance = 0;
  for (int axis = 0; axis < point.dim; ++axis) {
    const double offset = point.center[axis] - box.center[axis],
                 deviation = point.deviation_along(Vec3::Unit(axis));
    const double beyond = normal_tail_upper((box.half[axis] - offset) / deviation) +
                          normal_tail_upper((box.half[axis] + offset) / deviation);
    chance += std::min(1.0, beyond) * (point.spread.diagonal ? 1 - chance : 1);
  }
  return chance;
}

double outside(const Sphere& sphere, const Body& point) {
  return 1 - ball_lower(point.center - sphere.center, point.spread, sphere.radius, point.dim);
}

/// To leave a polygon is to touch what lies beyond its edges.
double outside(const Polygon& polygon, const Body& point) {
  if (!polygon.contains(point.center)) return 1;
  std::vector<std::pair<double, Piece>> edges;
  edges.reserve(polygon.vertices.size());
  double depth = std::numeric_limits<double>::infinity();
  polygon.for_each_edge([&](const Vec3& a, const Vec3& b) {
    const Piece edge = Piece::edge(a, b);
    edges.emplace_back(remoteness(point, edge), edge);
    depth = std::min(depth, edge.toward(point.center).norm());
  });
  std::ranges::sort(edges, {}, &std::pair<double, Piece>::first);
  HalfSpaceBound planes(point);
  for (const auto& edge : edges) planes.add(edge.second);
  return std::min(planes.upper(), ball_tail(depth / point.spread.deviation, point.dim));
}

}  // namespace

double outside_upper(std::span<const Shape> regions, const Vec3& center, const Spread& spread, int dim) {
  const Body point{center, spread, 0, dim};
  double chance = 1;
  for (const Shape& region : regions) {
    chance = std::min(chance, std::visit([&](const auto& shape) { return outside(shape, point); }, region));
  }
  return chance;
}

}  // namespace ccmrmp
