#include "ccmrmp/risk/grid.hpp"

#include <cmath>
#include <limits>

#include "ccmrmp/risk/normal.hpp"
#include "ccmrmp/risk/principal_axes.hpp"

namespace ccmrmp {
namespace {

/// One principal axis, measured from the mean and cut into cells between `low` and `high`.
struct Ruler {
  double low = 0, high = 0, deviation = 0;
  int cells = 1;

  double width() const { return (high - low) / cells; }
  double edge(int i) const { return i == cells ? high : low + i * width(); }

  /// At least the mass of the cells from `first` up to, but without, `last`.
  double mass(int first, int last) const {
    if (deviation == 0) return edge(first) <= 0 && (edge(last) > 0 || (last == cells && high == 0)) ? 1 : 0;
    const double from = edge(first) / deviation, to = edge(last) / deviation;
    if (cells <= 16) return normal_interval_upper(from, to);  // on finer grids the table's error would add up
    const double near = normal_tail(to < 0 ? -to : from), far = normal_tail(to < 0 ? -from : to);
    return near * (1 + 1e-12) - far;
  }
};

/// The mass of the cells that meet a ball. Lengths are in half cells, so the ball's radius is `cells` and the
/// test is exact. Cells come in nested shells about the middle, and those with equal sections go together.
double ball_cells(const std::array<Ruler, 3>& rulers, int axis, int room) {
  const Ruler& ruler = rulers[axis];
  const int cells = ruler.cells;
  const auto first_within = [&](int squared) {  // cell i begins cells - 2 (i + 1) from the middle
    return std::max(0, (cells - 1 - static_cast<int>(std::sqrt(squared))) / 2);
  };
  const auto room_at = [&](int i) {
    const int gap = std::max(0, cells - 2 * (i + 1));
    return room - gap * gap;
  };
  const int first = first_within(room);
  if (axis == 0) return ruler.mass(first, cells - first);
  double sum = 0;
  for (int i = first, end = i; 2 * i < cells; i = end) {
    do ++end;
    while (axis == 1 && 2 * end < cells && first_within(room_at(end)) == first_within(room_at(i)));
    const double shell =
        2 * end >= cells ? ruler.mass(i, cells - i) : ruler.mass(i, end) + ruler.mass(cells - end, cells - i);
    sum += shell * ball_cells(rulers, axis - 1, room_at(i));
  }
  return sum;
}

/// `least_along(direction)` bounds the shape, and `distance(point)` measures from it. A cell counts if the
/// ball about it meets the shape grown by the body's radius.
template <class Least, class Distance>
double shape_cells(const Body& body, int cells, double reach, Least&& least_along, Distance&& distance) {
  if (body.dim == 3) cells = std::min(cells, 100);  // a million cells at most, so that one call stays short
  const PrincipalAxes frame(body.spread);
  std::array<Ruler, 3> rulers{};
  Vec3 widths = Vec3::Zero();
  for (int axis = 0; axis < body.dim; ++axis) {
    const Vec3 direction = frame.directions.col(axis);
    const double deviation = frame.deviations[axis];
    rulers[axis] = {std::max(least_along(direction) - body.radius, -reach * deviation),
                    std::min(body.radius - least_along(-direction), reach * deviation), deviation,
                    deviation > 0 ? cells : 1};
    if (rulers[axis].low > rulers[axis].high) return 0;
    widths[axis] = rulers[axis].width();
  }
  const double touching = body.radius + widths.norm() / 2;
  const auto meets = [&](int i, int j, int k) {
    const Vec3 middle = Vec3(rulers[0].edge(i), rulers[1].edge(j), rulers[2].edge(k)) + widths / 2;
    return distance(body.center + frame.directions * middle) <= touching;
  };
  double sum = 0;
  for (int k = 0; k < rulers[2].cells; ++k) {
    for (int j = 0; j < rulers[1].cells; ++j) {
      double row = 0;
      for (int i = 0; i < rulers[0].cells; ++i) {
        const int first = i;
        while (i < rulers[0].cells && meets(i, j, k)) ++i;
        if (i > first) row += rulers[0].mass(first, i);
      }
      if (row > 0) sum += row * rulers[1].mass(j, j + 1) * rulers[2].mass(k, k + 1);
    }
  }
  return std::min(1.0, sum);
}

}  // namespace

double grid_ball_upper(const Vec3& offset, const Spread& spread, double radius, int dim, int cells) {
  const PrincipalAxes frame(spread);
  std::array<Ruler, 3> rulers{};
  for (int axis = 0; axis < dim; ++axis) {
    const double mean = frame.directions.col(axis).dot(offset);
    rulers[axis] = {-radius - mean, radius - mean, frame.deviations[axis], cells};
  }
  return std::min(1.0, ball_cells(rulers, dim - 1, cells * cells));
}

double grid_upper(const Body& body, const Piece& box_or_sphere, int cells, double reach) {
  return shape_cells(
      body, cells, reach,
      [&](const Vec3& direction) { return box_or_sphere.least_along(direction, body.center); },
      [&](const Vec3& point) { return box_or_sphere.toward(point).norm(); });
}

double grid_upper(const Body& body, const Polygon& polygon, int cells, double reach) {
  const auto least_along = [&](const Vec3& direction) {
    double least = std::numeric_limits<double>::infinity();
    for (const Vec3& vertex : polygon.vertices) least = std::min(least, direction.dot(vertex - body.center));
    return least;
  };
  return shape_cells(body, cells, reach, least_along,
                     [&](const Vec3& point) { return polygon.signed_distance(point); });
}

}  // namespace ccmrmp
