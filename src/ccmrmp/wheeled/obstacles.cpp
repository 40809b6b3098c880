#include "ccmrmp/wheeled/obstacles.hpp"

#include "ccmrmp/geometry/obstacle_index.hpp"

namespace ccmrmp::wheeled {

Obstacles::Obstacles(const Workspace& workspace)
    : index_(std::make_unique<ObstacleIndex>(workspace)),
      low_{workspace.low.x(), workspace.low.y()},
      high_{workspace.high.x(), workspace.high.y()},
      has_walls_(workspace.walls) {
  const double rim = (high_ - low_).norm();  // the thickness that endless walls are given
  for (const Piece& piece : index_->pieces()) {
    Vec2 low{piece.low.x(), piece.low.y()}, high{piece.high.x(), piece.high.y()};
    if (piece.kind == Piece::Kind::wall) {
      low = {std::max(low.x, low_.x - rim), std::max(low.y, low_.y - rim)};
      high = {std::min(high.x, high_.x + rim), std::min(high.y, high_.y + rim)};
    }
    if (piece.is_edge()) {
      boxes_.push_back(RoundedBox::segment({low.x, piece.edge_start().y()}, {high.x, piece.edge_end().y()}));
    } else if (piece.kind == Piece::Kind::sphere) {
      boxes_.push_back({(low + high) * 0.5, {1, 0}, {}, piece.sphere().radius});
    } else {
      boxes_.push_back({(low + high) * 0.5, {1, 0}, (high - low) * 0.5});
    }
  }
}

Obstacles::~Obstacles() = default;

/// Calls visit(piece, its box) until that returns false.
template <class Visit>
void Obstacles::for_each_near(Vec2 center, Vec2 extent, double margin, const Visit& visit) const {
  const Vec2 low = center - extent - Vec2{margin, margin}, high = center + extent + Vec2{margin, margin};
  index_->while_meeting({low.x, low.y, 0}, {high.x, high.y, 0}, [&](const Piece& piece) {
    return visit(piece, boxes_[&piece - index_->pieces().data()]);
  });
}

Obstacles::Nearest Obstacles::nearest(Vec2 point, double limit) const {
  Nearest nearest{limit, {}};
  for_each_near(point, {}, limit, [&](const Piece& piece, const RoundedBox& box) {
    if (piece.kind == Piece::Kind::interior) {
      if (index_->encloses(piece, {point.x, point.y, 0})) nearest = {0, {}};
    } else if (const Vec2 offset = box.offset_of(point); offset.norm() - box.radius < nearest.distance) {
      nearest = offset.norm() > box.radius ? Nearest{offset.norm() - box.radius, offset * (1 / offset.norm())}
                                           : Nearest{0, {}};
    }
    return nearest.distance > 0;
  });
  return nearest;
}

std::optional<std::array<Vec2, 2>> Obstacles::passage(Vec2 point, double limit, double least_width,
                                                      double most_width) const {
  constexpr int kMostTries = 4;
  std::vector<Vec2> offsets;  // to the nearest point of each piece
  for_each_near(point, {}, limit, [&](const Piece& piece, const RoundedBox& box) {
    const Vec2 offset = box.offset_of(point);
    if (piece.kind != Piece::Kind::interior && offset.norm() > box.radius &&
        offset.norm() < limit + box.radius)
      offsets.push_back(offset * (box.radius / offset.norm() - 1));
    return true;
  });
  std::ranges::sort(offsets, {}, &Vec2::squared);
  int tries = 0;
  for (const Vec2 other : offsets) {
    const Vec2 first = offsets[0], across = other - first;
    const double width = across.norm();
    if (width <= least_width || width > most_width || -first.dot(across) < 0.02 * first.norm() * width)
      continue;
    // Two walls of a corner have less room between them than the sides of a passage.
    if (nearest(point + (first + other) * 0.5, width / 2).distance > 0.45 * width)
      return std::array{point + first, point + other};
    if (++tries == kMostTries) break;
  }
  return std::nullopt;
}

double Obstacles::clearance(const RoundedBox& box, double limit) const {
  for_each_near(box.center, box.extent(), limit, [&](const Piece& piece, const RoundedBox& other) {
    if (piece.kind != Piece::Kind::interior) limit = distance(box, other, limit);
    return true;
  });
  return limit;
}

double Obstacles::outline_clearance(const Body& body, const Pose& pose, double limit) const {
  const RoundedBox box = body.swept_box(pose, {});
  for_each_near(box.center, box.extent(), limit, [&](const Piece& piece, const RoundedBox& other) {
    if (piece.kind != Piece::Kind::interior && distance(box, other, limit) < limit)
      limit = body.distance_to(pose, other, limit);
    return true;
  });
  return limit;
}

double Obstacles::clearance(const Body& body, const Pose& pose, double limit) const {
  const double to_edges = outline_clearance(body, pose, limit);
  // A body that touches no edge is in a polygon if any point of it is.
  const Vec2 point = position(pose) + body.own_point().out_of(unit(pose.heading));
  return to_edges > 0 && nearest(point, to_edges).distance == 0 ? -body.reach() : to_edges;
}

double Obstacles::clearance(const Body& body, const Pose& from, const Segment& segment,
                            Accuracy accuracy) const {
  if (body.sagitta(segment) > accuracy.precision) {
    accuracy.limit = clearance(body, from, segment * 0.5, accuracy);
    return accuracy.limit < accuracy.least
               ? accuracy.limit
               : clearance(body, after(from, segment * 0.5), segment * 0.5, accuracy);
  }
  const RoundedBox box = body.swept_box(from, segment);
  const bool is_tight = body.arm() == 0 || (body.is_box() && segment.turn == 0);
  double& least = accuracy.limit;
  for_each_near(box.center, box.extent(), least, [&](const Piece& piece, const RoundedBox& other) {
    const double lower = piece.kind == Piece::Kind::interior ? least : distance(box, other, least);
    if (lower < least)
      least = is_tight ? lower : std::max(lower, body.distance_along(from, segment, other, least));
    return least >= accuracy.least;
  });
  return least;
}

}  // namespace ccmrmp::wheeled
