#include "ccmrmp/models/rigid_body.hpp"

#include <limits>

namespace ccmrmp {
namespace {

using Corners = std::span<const BodyPoint>;

BodyPoint operator-(BodyPoint a, BodyPoint b) { return {a.x - b.x, a.y - b.y}; }
double inner(BodyPoint a, BodyPoint b) { return a.x * b.x + a.y * b.y; }
double wedge(BodyPoint a, BodyPoint b) { return a.x * b.y - a.y * b.x; }

/// Whether `visit(start, end)` is true for some edge. A single point is one edge.
template <class Visit>
bool any_edge(Corners corners, const Visit& visit) {
  BodyPoint start = corners.back();
  for (const BodyPoint end : corners) {
    if (visit(start, end)) return true;
    start = end;
  }
  return false;
}

bool segments_cross(BodyPoint a, BodyPoint b, BodyPoint c, BodyPoint d) {
  return wedge(b - a, c - a) * wedge(b - a, d - a) < 0 && wedge(d - c, a - c) * wedge(d - c, b - c) < 0;
}

/// By the even-odd rule.
bool surrounds(Corners polygon, BodyPoint point) {
  bool inside = false;
  any_edge(polygon, [&](BodyPoint a, BodyPoint b) {
    if ((a.y > point.y) != (b.y > point.y) && (wedge(b - a, point - a) > 0) == (b.y > a.y)) inside = !inside;
    return false;
  });
  return inside && polygon.size() > 2;
}

/// The shortest vector from a corner of one polygon to an edge of another.
struct Shortest {
  double squared = std::numeric_limits<double>::infinity();
  BodyPoint vector;

  void offer(Corners points, BodyPoint start, BodyPoint end, double sign) {
    const BodyPoint edge = end - start;
    const double length = inner(edge, edge), per_length = length > 0 ? 1 / length : 0;
    for (const BodyPoint point : points) {
      const BodyPoint back = start - point;
      const double share = std::clamp(-inner(back, edge) * per_length, 0.0, 1.0);
      const BodyPoint toward{back.x + share * edge.x, back.y + share * edge.y};
      if (const double found = inner(toward, toward); found < squared)
        *this = {found, {sign * toward.x, sign * toward.y}};
    }
  }
};

/// With `origin` taken off first, so that a far origin costs no precision.
void place_corners(Corners corners, const Pose& pose, const Pose& origin, std::vector<BodyPoint>& placed) {
  const double cosine = std::cos(pose.heading), sine = std::sin(pose.heading);
  placed.clear();
  for (const auto [x, y] : corners) {
    placed.push_back(
        {pose.x - origin.x + (cosine * x - sine * y), pose.y - origin.y + (sine * x + cosine * y)});
  }
}

}  // namespace

Outline Outline::disc(double radius) {
  static constexpr std::array<BodyPoint, 1> kCenter{};
  return {kCenter, radius, 0};
}

Outline Outline::of(const Robot& robot) {
  if (!robot.wheeled) return disc(robot.radius);
  const Wheeled& wheeled = *robot.wheeled;
  return wheeled.body.empty() ? disc(wheeled.radius) : Outline{wheeled.body, 0, wheeled.reach()};
}

Pose MovingBody::at(double share) const {
  const double half = (to.heading - from.heading) / 2, x = to.x - from.x, y = to.y - from.y;
  if (half == 0 || share == 0) return {from.x + share * x, from.y + share * y, from.heading};
  if (share == 1) return to;
  const double scale = std::sin(share * half) / std::sin(half), angle = (share - 1) * half;
  const double cosine = scale * std::cos(angle), sine = scale * std::sin(angle);
  return {from.x + (cosine * x - sine * y), from.y + (sine * x + cosine * y),
          from.heading + 2 * share * half};
}

double MovingBody::travel() const {
  const double half = std::abs(to.heading - from.heading) / 2;
  const BodyPoint chord{to.x - from.x, to.y - from.y};
  return std::sqrt(inner(chord, chord)) * (half == 0 ? 1 : half / std::abs(std::sin(half))) +
         2 * half * outline.lever;
}

PieceBody::PieceBody(const Piece& piece, BodyPoint center, double half_side) {
  const auto relative = [&](const Vec3& point) { return BodyPoint{point.x(), point.y()} - center; };
  std::size_t count = 1;
  if (piece.is_box()) {
    const auto cut = [&](BodyPoint point) {
      return BodyPoint{std::clamp(point.x, -half_side, half_side),
                       std::clamp(point.y, -half_side, half_side)};
    };
    const BodyPoint low = cut(relative(piece.low)), high = cut(relative(piece.high));
    corners_ = {low, {high.x, low.y}, high, {low.x, high.y}};
    count = 4;
  } else if (piece.is_edge()) {
    corners_ = {relative(piece.edge_start()), relative(piece.edge_end())};
    count = 2;
  } else {
    corners_ = {relative(piece.sphere().center)};
    body.outline.radius = piece.sphere().radius;
  }
  body.outline.corners = std::span(corners_).first(count);
  body.from = body.to = {center.x, center.y, 0};
}

ContactTest::Gap ContactTest::gap(const Outline& a, const Pose& at_a, const Outline& b, const Pose& at_b) {
  place_corners(a.corners, at_a, at_a, first_);
  place_corners(b.corners, at_b, at_a, second_);
  Shortest shortest;
  any_edge(second_,
           [&](BodyPoint start, BodyPoint end) { return shortest.offer(first_, start, end, 1), false; });
  any_edge(first_,
           [&](BodyPoint start, BodyPoint end) { return shortest.offer(second_, start, end, -1), false; });
  const auto crosses_second = [&](BodyPoint start, BodyPoint end) {
    return any_edge(second_, [&](BodyPoint c, BodyPoint d) { return segments_cross(start, end, c, d); });
  };
  const double radii = a.radius + b.radius, distance = std::sqrt(shortest.squared);
  if (distance == 0 || surrounds(first_, second_[0]) || surrounds(second_, first_[0]) ||
      any_edge(first_, crosses_second)) {
    return {-radii, {1, 0}};
  }
  return {distance - radii, {shortest.vector.x / distance, shortest.vector.y / distance}};
}

// Bisection in time (Schwarzer, Saha and Latombe 2005). An interval is clear if the bodies cannot cover the
// gap at its middle, or if one line separates them at both its ends by more than their arcs bulge.
bool ContactTest::touch(const MovingBody& a, const MovingBody& b) {
  const double travel_a = a.travel(), travel_b = b.travel(), travel = travel_a + travel_b;
  const double tolerance = kTolerance * (a.outline.reach() + b.outline.lever + travel);
  const double bulge = (travel_a * std::abs(a.to.heading - a.from.heading) +
                        travel_b * std::abs(b.to.heading - b.from.heading)) /
                       8;
  intervals_.assign(1, {0, 1});
  while (!intervals_.empty()) {
    const auto [early, late] = intervals_.back();
    intervals_.pop_back();
    const double middle = (early + late) / 2, length = late - early;
    const Gap found = gap(a.outline, a.at(middle), b.outline, b.at(middle));
    if (!(found.distance > tolerance)) return true;
    if (found.distance > travel * length / 2) continue;
    const auto separated = [&](double share) {
      return -support(b.outline, b.at(share), BodyPoint{} - found.direction) -
                 support(a.outline, a.at(share), found.direction) >
             bulge * length * length + tolerance;
    };
    if (!separated(early) || !separated(late))
      intervals_.insert(intervals_.end(), {{early, middle}, {middle, late}});
  }
  return false;
}

double support(const Outline& outline, const Pose& pose, BodyPoint direction) {
  const BodyPoint forward{std::cos(pose.heading), std::sin(pose.heading)};
  const BodyPoint own{inner(forward, direction), wedge(forward, direction)};
  double most = -std::numeric_limits<double>::infinity();
  for (const BodyPoint corner : outline.corners) most = std::max(most, inner(own, corner));
  return inner({pose.x, pose.y}, direction) + most + outline.radius;
}

bool is_simple(std::span<const BodyPoint> polygon) {
  const std::size_t count = polygon.size();
  const auto corner = [&](std::size_t i) { return polygon[i % count]; };
  for (std::size_t i = 0; i < count; ++i) {
    for (std::size_t j = i + 2; j < i + count; ++j) {
      Shortest shortest;
      shortest.offer(polygon.subspan(j % count, 1), corner(i), corner(i + 1), 1);
      if (shortest.squared == 0 || segments_cross(corner(i), corner(i + 1), corner(j), corner(j + 1)))
        return false;
    }
  }
  return count >= 3;
}

}  // namespace ccmrmp
