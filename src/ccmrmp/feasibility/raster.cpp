#include "ccmrmp/feasibility/raster.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

namespace ccmrmp {
namespace {

using Span = std::array<double, 2>;
constexpr Span kNoSpan = {1, -1};

double thickness(const Box& box, int dim) {
  return 2 * std::min({box.half.x(), box.half.y(), box.half[dim - 1]});
}
double thickness(const Sphere& sphere, int /*dim*/) { return sphere.radius; }
/// From its area and perimeter; exact for a long strip.
double thickness(const Polygon& polygon, int /*dim*/) {
  double perimeter = 0;
  polygon.for_each_edge([&](const Vec3& a, const Vec3& b) { perimeter += (a - b).norm(); });
  return perimeter > 0 ? 2 * std::abs(polygon.signed_area()) / perimeter : 0;
}

/// The x of the points that are within `radius` of [low, high] when they are `gap` to its side.
Span grown_span(double low, double high, double gap_squared, double radius) {
  if (gap_squared > radius * radius) return kNoSpan;
  const double beyond = std::sqrt(radius * radius - gap_squared);
  return {low - beyond, high + beyond};
}

/// The x of the points at height y that are within `radius` of an edge.
Span capsule_span(const Vec3& a, const Vec3& b, double y, double radius) {
  const Vec3 along = b - a;  // with x ≥ 0
  if (along.y() == 0) return grown_span(a.x(), b.x(), (y - a.y()) * (y - a.y()), radius);
  const double rise = std::copysign(radius * along.x() / along.norm(), along.y());
  Span span;
  for (const int end : {0, 1}) {
    const Vec3 touched = a + along * std::clamp((y + (2 * end - 1) * rise - a.y()) / along.y(), 0.0, 1.0);
    const Span disc = grown_span(touched.x(), touched.x(), (y - touched.y()) * (y - touched.y()), radius);
    if (disc[0] > disc[1]) return kNoSpan;
    span[end] = disc[end];
  }
  return span;
}

/// Calls visit(left, right) for each rectangle of the band y ± `half` that lies inside the polygon.
template <class Visit>
void for_each_inner_span(const Polygon& polygon, double y, double half, Visit&& visit) {
  std::vector<std::pair<Span, bool>> edges;  // their x within the band, and whether they cross its middle
  polygon.for_each_edge([&](const Vec3& a, const Vec3& b) {
    if (std::min(a.y(), b.y()) > y + half || std::max(a.y(), b.y()) < y - half) return;
    const auto x_at = [&](double height, double otherwise) {
      const double share = a.y() == b.y() ? otherwise : (height - a.y()) / (b.y() - a.y());
      return a.x() + (b.x() - a.x()) * std::clamp(share, 0.0, 1.0);
    };
    const double first = x_at(y - half, 0), second = x_at(y + half, 1);
    edges.emplace_back(Span{std::min(first, second), std::max(first, second)}, (a.y() > y) != (b.y() > y));
  });
  std::ranges::sort(edges);
  bool inside = false;
  double left = -std::numeric_limits<double>::infinity();
  for (const auto& [span, crosses] : edges) {
    if (inside && left < span[0]) visit(left, span[0]);
    inside = inside != crosses;
    left = std::max(left, span[1]);
  }
}

}  // namespace

double resolving_side(const Workspace& workspace, double radius) {
  const double extent = (workspace.high - workspace.low).maxCoeff();
  double side =
      workspace.map ? std::max(workspace.map->resolution, radius) : extent / (workspace.dim == 2 ? 32 : 16);
  for (const Shape& shape : workspace.obstacles) {
    const double across = std::visit([&](const auto& each) { return thickness(each, workspace.dim); }, shape);
    // At any angle, a strip of √5 cells covers a chain of whole ones.
    // Over five radii, a part of a cell could lie across two obstacles that abut and be covered by neither.
    side = std::min({side, (across + 2 * radius) / 2.4, std::max(5 * radius, extent / 256)});
  }
  side = std::max(side, 1e-5 * extent);
  if (!workspace.map) return side;
  return std::ldexp(workspace.map->resolution, std::ilogb(side / workspace.map->resolution));
}

Raster::Raster(const ObstacleIndex& obstacles, double radius)
    : dim_(obstacles.workspace().dim), side_(resolving_side(obstacles.workspace(), radius)) {
  const Workspace& space = obstacles.workspace();
  const double map_cells = space.map ? static_cast<double>(space.map->blocked.size()) : 0;
  const double most_cells = std::min(
      std::pow(4, 6 + dim_) + 2 * map_cells + 64 * static_cast<double>(obstacles.pieces().size()), 1.2e6);
  while ((((space.high - space.low) / side_).array() + Eigen::Array3d(3, 3, 2 * dim_ - 3)).prod() >
         most_cells)
    side_ *= space.map ? 2 : 1.125;
  const Vec3 anchor = space.map ? space.map->origin : space.low;
  origin_ = anchor - side_ * (((anchor - space.low) / side_).array().ceil() + 1).matrix();
  counts_ = ((space.high - origin_) / side_).array().ceil().cast<int>() + 1;
  if (dim_ == 2) counts_.z() = 1;
  strides_ = {1, counts_.x(), dim_ == 2 ? 0 : counts_.x() * counts_.y()};
  covered_.resize(counts_.prod());
  for (const Piece& piece : obstacles.pieces()) {
    if (piece.kind != Piece::Kind::wall || radius > side_ / 2) cover(obstacles, piece, radius * (1 - 1e-6));
  }
  const std::uint64_t whole = dim_ == 2 ? (1U << (kParts * kParts)) - 1 : ~std::uint64_t{0};
  open_.resize(covered_.size());
  for (int z = dim_ - 2; z < counts_.z() - (dim_ - 2); ++z) {
    for (int y = 1; y < counts_.y() - 1; ++y) {
      const int row = z * strides_.z() + y * strides_.y();
      for (int cell = row + 1; cell < row + counts_.x() - 1; ++cell)
        open_[cell] = covered_[cell] != whole ? 1 : 0;
    }
  }
  covered_ = {};
}

Eigen::Vector3i Raster::coordinates(const Vec3& point) const {
  return ((point - origin_) / side_)
      .cwiseMin((counts_.array() - 2).matrix().cast<double>())
      .cwiseMax(1)
      .cast<int>();
}

void Raster::list_cells(const Sphere& ball, std::vector<int>& cells) const {
  const double radius = ball.radius + 1e-6 * side_;
  const Eigen::Vector3i low = coordinates(ball.center.array() - radius),
                        high = coordinates(ball.center.array() + radius);
  for (Eigen::Vector3i at = low; at.z() <= high.z(); ++at.z()) {
    for (at.y() = low.y(); at.y() <= high.y(); ++at.y()) {
      for (at.x() = low.x(); at.x() <= high.x(); ++at.x()) {
        const Vec3 corner = origin_ + side_ * at.cast<double>() - ball.center;
        Vec3 gap = corner.array().max(-corner.array() - side_).max(0.0);
        if (dim_ == 2) gap.z() = 0;
        if (gap.squaredNorm() <= radius * radius && open_[at.dot(strides_)] != 0)
          cells.push_back(at.dot(strides_));
      }
    }
  }
}

/// Goes through the rows of parts. A convex shape covers of a row what it covers on all of the row's edges.
void Raster::cover(const ObstacleIndex& obstacles, const Piece& piece, double radius) {
  const double part = side_ / kParts;
  const auto rows = [&](int axis) {
    if (axis >= dim_) return std::pair(0, 1);
    const auto row = [&](double at) {
      return std::clamp((at - origin_[axis]) / part, 0.0, 1.0 * kParts * counts_[axis]);
    };
    return std::pair(static_cast<int>(std::ceil(row(piece.low[axis] - radius))),
                     static_cast<int>(row(piece.high[axis] + radius)));
  };
  // A sphere is its centre, grown by both radii.
  const bool round = piece.kind == Piece::Kind::sphere;
  const Vec3 low = round ? piece.sphere().center : piece.low, high = round ? low : piece.high;
  const auto gap_squared = [&](int axis, int row) {
    const double begin = origin_[axis] + part * row;
    const double gap = axis < dim_ ? std::max({low[axis] - begin, begin + part - high[axis], 0.0}) : 0;
    return gap * gap;
  };
  const auto [first_y, end_y] = rows(1);
  const auto [first_z, end_z] = rows(2);
  for (int z = first_z; z < end_z; ++z) {
    for (int y = first_y; y < end_y; ++y) {
      const double bottom = origin_.y() + part * y;
      if (piece.kind == Piece::Kind::interior) {
        const double gap = std::min(part / 2, 0.7 * radius);
        for_each_inner_span(
            obstacles.polygon(piece), bottom + part / 2, part / 2 - gap,
            [&](double left, double right) { cover_row(y, z, grown_span(left, right, gap * gap, radius)); });
      } else if (piece.is_edge()) {
        const Span below = capsule_span(piece.edge_start(), piece.edge_end(), bottom, radius);
        const Span above = capsule_span(piece.edge_start(), piece.edge_end(), bottom + part, radius);
        cover_row(y, z, {std::max(below[0], above[0]), std::min(below[1], above[1])});
      } else {
        cover_row(y, z,
                  grown_span(low.x(), high.x(), gap_squared(1, y) + gap_squared(2, z),
                             radius + (round ? piece.sphere().radius : 0)));
      }
    }
  }
}

void Raster::cover_row(int y, int z, const Interval& along) {
  const auto column = [&](double x) {
    return std::clamp((x - origin_.x()) * (kParts / side_), 0.0, 1.0 * kParts * counts_.x());
  };
  const int first = static_cast<int>(std::ceil(column(along[0]))), end = static_cast<int>(column(along[1]));
  if (first >= end) return;
  std::uint64_t* row = &covered_[z / kParts * strides_.z() + y / kParts * strides_.y()];
  const int shift = kParts * (z % kParts * kParts + y % kParts);
  for (int cell = first / kParts; cell * kParts < end; ++cell) {
    const int from = std::max(first - cell * kParts, 0), to = std::min(end - cell * kParts, kParts);
    row[cell] |= std::uint64_t{(1U << to) - (1U << from)} << shift;
  }
}

}  // namespace ccmrmp
