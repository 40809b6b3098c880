#include "ccmrmp/wheeled/body.hpp"

namespace ccmrmp::wheeled {

Body::Body(std::span<const BodyPoint> corners, double radius) {
  box_.radius = radius;
  if (corners.empty()) return;
  Vec2 low{kInfinity, kInfinity}, high = low * -1;
  double area = 0;
  Vec2 before{corners.back().x, corners.back().y};
  for (const BodyPoint& point : corners) {
    const Vec2 corner{point.x, point.y};
    low = {std::min(low.x, corner.x), std::min(low.y, corner.y)};
    high = {std::max(high.x, corner.x), std::max(high.y, corner.y)};
    arm_ = std::max(arm_, corner.norm());
    area += before.cross(corner) / 2;
    corners_.push_back(corner);
    edges_.push_back(RoundedBox::segment(before, corner));
    before = corner;
  }
  box_.center = (low + high) * 0.5;
  box_.half = (high - low) * 0.5;
  if (std::abs(area) >= 4 * box_.half.x * box_.half.y * (1 - 1e-12)) edges_.clear();
}

bool Body::contains(Vec2 point) const {
  bool inside = false;
  Vec2 before = corners_.back();
  for (const Vec2 corner : corners_) {
    if ((before.y > point.y) != (corner.y > point.y) &&
        ((corner - before).cross(point - before) > 0) == (corner.y > before.y))
      inside = !inside;
    before = corner;
  }
  return inside;
}

double Body::inner_radius() const {
  if (is_box())
    return box_.radius +
           std::min(box_.half.x - std::abs(box_.center.x), box_.half.y - std::abs(box_.center.y));
  double least = kInfinity;
  for (const RoundedBox& edge : edges_) least = std::min(least, edge.offset_of({}).norm());
  return contains({}) ? least : -least;
}

// The box is in the frame of the pose halfway. It covers both ends, and the bulge of the arcs between them.
RoundedBox Body::swept_box(const Pose& from, const Segment& segment) const {
  if (segment.turn == 0) {
    const Vec2 axis = unit(from.heading);
    return {position(from) + (box_.center + Vec2{segment.length / 2, 0}).out_of(axis),
            axis,
            {box_.half.x + std::abs(segment.length) / 2, box_.half.y},
            box_.radius};
  }
  const Vec2 quarter = unit(segment.turn / 4), turn = quarter.out_of(quarter);
  const Vec2 axis = unit(from.heading + segment.turn / 2);
  const Vec2 ahead = quarter * (2 * segment.length * quarter.y / segment.turn), behind{-ahead.x, ahead.y};
  const Vec2 last = ahead + box_.center.out_of(turn), first = behind + box_.center.into(turn);
  const Vec2 turned = RoundedBox{{}, turn, box_.half}.extent();
  const Vec2 low{std::min(std::min(first.x, last.x) - turned.x, box_.center.x - box_.half.x),
                 std::min(std::min(first.y, last.y) - turned.y, box_.center.y - box_.half.y)};
  const Vec2 high{std::max(std::max(first.x, last.x) + turned.x, box_.center.x + box_.half.x),
                  std::max(std::max(first.y, last.y) + turned.y, box_.center.y + box_.half.y)};
  const double bulge =
      (sweep(segment) + box_.half.norm() * std::abs(segment.turn)) * std::abs(segment.turn) / 16;
  return {position(from) + ((low + high) * 0.5 - behind).out_of(axis), axis, (high - low) * 0.5,
          box_.radius + bulge};
}

double Body::local_distance(const RoundedBox& other, double limit) const {
  const double to_box = distance(box_, other, limit);
  if (is_box() || to_box >= limit) return to_box;
  if (contains(other.center)) return std::min(to_box, 0.0);
  for (const RoundedBox& edge : edges_) limit = distance(edge, other, limit);
  return limit;
}

double Body::distance_to(const Pose& pose, const RoundedBox& other, double limit) const {
  const Vec2 axis = unit(pose.heading);
  return local_distance(
      {(other.center - position(pose)).into(axis), other.axis.into(axis), other.half, other.radius}, limit);
}

// Two shapes are nearest at a corner of one of them, so at an end of the segment or along the way of a
// corner.
double Body::distance_along(const Pose& from, const Segment& segment, const RoundedBox& other,
                            double limit) const {
  const Vec2 axis = unit(from.heading), turn = unit(segment.turn), shift = position(after({}, segment));
  const RoundedBox first{(other.center - position(from)).into(axis), other.axis.into(axis), other.half,
                         other.radius};
  const double error = sagitta(segment), near = arm_ + std::abs(segment.length) + limit + other.radius;
  double least = local_distance(first, limit + error);
  least = local_distance({(first.center - shift).into(turn), first.axis.into(turn), first.half, first.radius},
                         least);
  for (const Vec2 corner : corners_)
    least = distance(RoundedBox::segment(corner, shift + corner.out_of(turn)), first, least);
  for (int corner = 0; corner < (first.half.y > 0 ? 4 : first.half.x > 0 ? 2 : 1); ++corner) {
    const Vec2 point = first.center + Vec2{corner % 2 == 0 ? first.half.x : -first.half.x,
                                           corner < 2 ? first.half.y : -first.half.y}
                                          .out_of(first.axis);
    if (point.squared() < near * near)
      least = local_distance(RoundedBox::segment(point, (point - shift).into(turn), first.radius), least);
  }
  return std::min(least - error, limit);
}

double Body::distance_to(const Pose& pose, const Body& other, const Pose& other_pose, double limit) const {
  const Vec2 origin = (position(other_pose) - position(pose)).into(unit(pose.heading));
  const Vec2 turn = unit(other_pose.heading - pose.heading);
  const auto to_part = [&](const RoundedBox& part) {
    return local_distance({origin + part.center.out_of(turn), part.axis.out_of(turn), part.half, part.radius},
                          limit);
  };
  const double to_box = to_part(other.box_);
  if (other.is_box() || to_box >= limit) return to_box;
  if (other.contains((own_point() - origin).into(turn))) return std::min(to_box, 0.0);
  for (const RoundedBox& edge : other.edges_) limit = to_part(edge);
  return limit;
}

}  // namespace ccmrmp::wheeled
