#include "ccmrmp/geometry/piece.hpp"

#include <cmath>

namespace ccmrmp {
namespace {

constexpr double kEndless = 1e100;  // finite, so that zero times it is zero

/// Along the segment the squared distance is convex and its slope is piecewise linear, with a kink wherever
/// a face's plane is crossed. So narrow the minimum down to one stretch, and interpolate.
double closest_approach_to_box(const Piece& box, const Vec3& a, const Vec3& b) {
  const Vec3 move = b - a;
  const auto slope = [&](double when) { return -move.dot(box.toward_box(a + when * move)); };
  double early = 0, late = 1, early_slope = slope(0), late_slope = slope(1);
  if (early_slope >= 0) return 0;
  if (late_slope <= 0) return 1;
  for (int axis = 0; axis < 3; ++axis) {
    if (move[axis] == 0) continue;
    for (const double face : {box.low[axis], box.high[axis]}) {
      const double when = (face - a[axis]) / move[axis];
      if (when <= early || when >= late) continue;
      const double there = slope(when);
      (there < 0 ? early : late) = when;
      (there < 0 ? early_slope : late_slope) = there;
    }
  }
  return early + (late - early) * early_slope / (early_slope - late_slope);
}

double segment_to_segment(const Vec3& a, const Vec3& b, const Vec3& c, const Vec3& d) {
  if (cross(b - a, c - a) * cross(b - a, d - a) < 0 && cross(d - c, a - c) * cross(d - c, b - c) < 0)
    return 0;
  return std::sqrt(
      std::min({closest_approach_squared(a - c, b - c), closest_approach_squared(a - d, b - d),
                closest_approach_squared(c - a, d - a), closest_approach_squared(c - b, d - b)}));
}

/// Opposite corners of all space.
Piece everywhere(int dim) {
  const Vec3 corner(kEndless, kEndless, dim == 3 ? kEndless : 0);
  return {-corner, corner};
}

void add_walls(const Workspace& workspace, std::vector<Piece>& pieces) {
  for (int axis = 0; axis < workspace.dim; ++axis) {
    Piece below = everywhere(workspace.dim);
    below.kind = Piece::Kind::wall;
    Piece above = below;
    below.high[axis] = workspace.low[axis];
    above.low[axis] = workspace.high[axis];
    pieces.insert(pieces.end(), {below, above});
  }
}

void add_obstacle(const Shape& shape, int number, int dim, std::vector<Piece>& pieces) {
  if (const auto* box = std::get_if<Box>(&shape)) {
    pieces.push_back({box->center - box->half, box->center + box->half});
  } else if (const auto* sphere = std::get_if<Sphere>(&shape)) {
    const Vec3 half = sphere->radius * Vec3(1, 1, dim - 2);
    pieces.push_back({sphere->center - half, sphere->center + half, Piece::Kind::sphere});
  } else if (const auto& polygon = std::get<Polygon>(shape); !polygon.vertices.empty()) {
    Piece interior{polygon.vertices[0], polygon.vertices[0], Piece::Kind::interior, number};
    polygon.for_each_edge([&](const Vec3& a, const Vec3& b) {
      pieces.push_back(Piece::edge(a, b));
      interior.low = interior.low.cwiseMin(a);
      interior.high = interior.high.cwiseMax(a);
    });
    pieces.push_back(interior);
  }
}

/// Takes each run of cells that no box holds yet, and grows it over as many rows as it can.
void add_map(const GridMap& map, int dim, std::vector<Piece>& pieces) {
  std::vector<std::uint8_t> left = map.blocked;
  const auto cell = [&](int column, int row) {
    return left.data() + std::ptrdiff_t{row} * map.columns + column;
  };
  for (int row = 0; row < map.rows; ++row) {
    for (int column = 0; column < map.columns; ++column) {
      if (*cell(column, row) == 0) continue;
      int end = column + 1, top = row + 1;
      while (end < map.columns && *cell(end, row) != 0) ++end;
      for (; top < map.rows && std::find(cell(column, top), cell(end, top), 0) == cell(end, top); ++top) {
        std::fill(cell(column, top), cell(end, top), 0);
      }
      Piece box = everywhere(dim);
      box.low.head<2>() = (map.origin + map.resolution * Vec3(column, row, 0)).head<2>();
      box.high.head<2>() = (map.origin + map.resolution * Vec3(end, top, 0)).head<2>();
      pieces.push_back(box);
      column = end;
    }
  }
}

}  // namespace

Vec3 Piece::toward_other(const Vec3& point) const {
  if (kind == Kind::sphere) {
    const Sphere ball = sphere();
    const double distance = (ball.center - point).norm();
    return (ball.center - point) * (distance > ball.radius ? 1 - ball.radius / distance : 0);
  }
  return nearest_on_segment(edge_start() - point, edge_end() - point);
}

Vec3 Piece::foremost_point(const Vec3& direction, const Vec3& point) const {
  if (kind == Kind::sphere) return sphere().center - point - sphere().radius * direction;
  if (is_edge()) return (direction.dot(edge_end() - edge_start()) > 0 ? edge_start() : edge_end()) - point;
  Vec3 corner = toward_box(point);
  for (int axis = 0; axis < 3; ++axis) {
    if (direction[axis] != 0) corner[axis] = (direction[axis] > 0 ? low : high)[axis] - point[axis];
  }
  return corner;
}

double Piece::closest_approach(const Vec3& a, const Vec3& b) const {
  if (is_box()) return closest_approach_to_box(*this, a, b);
  if (!is_edge()) return ccmrmp::closest_approach(a - sphere().center, b - sphere().center);
  const Vec3 c = edge_start(), d = edge_end();
  const double before = cross(d - c, a - c), after = cross(d - c, b - c);
  double best = 0, least = toward(a).squaredNorm();
  for (const double when :
       {1.0, ccmrmp::closest_approach(a - c, b - c), ccmrmp::closest_approach(a - d, b - d),
        before * after < 0 ? before / (before - after) : 0.0}) {
    const double squared = toward(a + when * (b - a)).squaredNorm();
    if (squared < least) best = when;
    least = std::min(least, squared);
  }
  return best;
}

double Piece::distance_to_segment(const Vec3& a, const Vec3& b) const {
  if (is_box()) return toward_box(a + closest_approach_to_box(*this, a, b) * (b - a)).norm();
  if (is_edge()) return segment_to_segment(a, b, edge_start(), edge_end());
  const Sphere ball = sphere();
  return std::max(0.0, std::sqrt(closest_approach_squared(a - ball.center, b - ball.center)) - ball.radius);
}

std::vector<Piece> cut_into_pieces(const Workspace& workspace) {
  std::vector<Piece> pieces;
  if (workspace.walls) add_walls(workspace, pieces);
  int number = 0;
  for (const Shape& shape : workspace.obstacles) add_obstacle(shape, number++, workspace.dim, pieces);
  if (workspace.map) add_map(*workspace.map, workspace.dim, pieces);
  return pieces;
}

}  // namespace ccmrmp
