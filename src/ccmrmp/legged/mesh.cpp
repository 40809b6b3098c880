#include "ccmrmp/legged/mesh.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>

#include "ccmrmp/base/invalid_input.hpp"
#include "ccmrmp/geometry/vec.hpp"

namespace ccmrmp::legged {
namespace {

/// In cells. A sample on an edge belongs to the triangle, though the file's vertices were rounded to float.
constexpr double kSlack = 1e-3;

/// Raises `heights` to one triangle, whose x and y are in cells.
void draw(std::array<Vec3, 3> corners, Layer& heights) {
  Vec3 u = corners[1] - corners[0], v = corners[2] - corners[0];
  const double area = u.x() * v.y() - u.y() * v.x();
  if (std::abs(area) < 1e-12) return;  // a wall
  if (area < 0) std::swap(corners[1], corners[2]);
  const Vec2 slope = Vec2(u.z() * v.y() - v.z() * u.y(), v.z() * u.x() - u.z() * v.x()) / area;
  const Vec3 low = corners[0].cwiseMin(corners[1]).cwiseMin(corners[2]);
  const Vec3 high = corners[0].cwiseMax(corners[1]).cwiseMax(corners[2]);
  const int last_row = std::min<int>(heights.rows() - 1, std::floor(high.y() + kSlack));
  for (int row = std::max<int>(0, std::ceil(low.y() - kSlack)); row <= last_row; ++row) {
    double left = std::max(0.0, low.x() - kSlack);
    double right = std::min<double>(heights.cols() - 1, high.x() + kSlack);
    for (int i = 0; i < 3; ++i) {  // the inside is to the left of each edge
      const Vec2 edge = (corners[(i + 1) % 3] - corners[i]).head<2>();
      const double room = edge.x() * (row - corners[i].y()) + kSlack * edge.norm();
      if (edge.y() > 0) right = std::min(right, corners[i].x() + room / edge.y());
      if (edge.y() < 0) left = std::max(left, corners[i].x() + room / edge.y());
    }
    if (left > right) continue;
    for (int column = std::ceil(left); column <= right; ++column) {
      const double z = corners[0].z() + slope.dot(Vec2(column, row) - corners[0].head<2>());
      heights(row, column) = std::fmax(heights(row, column), std::clamp(z, low.z(), high.z()));
    }
  }
}

void check(const Vertices& vertices, const Triangles& triangles, double resolution) {
  if (!(resolution > 0) || !std::isfinite(resolution)) {
    throw InvalidInput(message("resolution is ", resolution, ", but must be positive"));
  }
  if (triangles.rows() == 0) throw InvalidInput("the mesh has no triangle, but needs at least one");
  if (!vertices.allFinite()) throw InvalidInput("the mesh has a vertex that is not finite");
  for (Eigen::Index i = 0; i < triangles.size(); ++i) {
    const std::int64_t vertex = triangles(i / 3, i % 3);
    if (vertex < 0 || vertex >= vertices.rows()) {
      throw InvalidInput(message("triangle ", i / 3, " names vertex ", vertex, ", but the mesh has ",
                                 vertices.rows(), " vertices"));
    }
  }
}

}  // namespace

Terrain rasterise(const Vertices& vertices, const Triangles& triangles, double resolution,
                  double most_samples, const Deadline& deadline) {
  check(vertices, triangles, resolution);
  const Vec2 origin = vertices.leftCols<2>().colwise().minCoeff();
  const Vec2 extent = Vec2(vertices.leftCols<2>().colwise().maxCoeff()) - origin;
  const Vec2 count = (extent.array() / resolution + kSlack).floor() + 1;
  if (!(count.prod() <= std::min<double>(most_samples, std::numeric_limits<int>::max()))) {
    throw InvalidInput(message("the mesh spans ", extent.x(), " by ", extent.y(), " m, which at resolution ",
                               resolution, " is over the limit of ", most_samples, " samples"));
  }
  Terrain terrain{Layer::Constant(static_cast<int>(count.y()), static_cast<int>(count.x()),
                                  std::numeric_limits<double>::quiet_NaN()),
                  resolution, origin};
  for (Eigen::Index i = 0; i < triangles.rows() && !deadline.interrupted(); ++i) {
    std::array<Vec3, 3> corners;
    for (int k = 0; k < 3; ++k) {
      corners[k] = vertices.row(triangles(i, k));
      corners[k].head<2>() = (corners[k].head<2>() - origin) / resolution;
    }
    draw(corners, terrain.heights);
  }
  return terrain;
}

}  // namespace ccmrmp::legged
