#include "ccmrmp/risk/half_space_bound.hpp"

#include <cmath>
#include <span>
#include <utility>

#include "ccmrmp/risk/ball.hpp"
#include "ccmrmp/risk/normal.hpp"
#include "ccmrmp/risk/separating_plane.hpp"

namespace ccmrmp {
namespace {

/// A box grown by the radius lies in the intersection of one slab for each axis. `per_round` is 1 / deviation
/// if the spread is round.
double slabs_upper(const Body& body, const Piece& box, double per_round) {
  constexpr double kWholeAxis = 4;  // deviations; a slab that reaches so far both ways is taken as certain
  double chance = 1;
  for (int axis = 0; axis < body.dim; ++axis) {
    const double scale =
        body.spread.round ? per_round : 1 / std::sqrt(std::max(0.0, body.spread.cov(axis, axis)));
    const double low = (box.low[axis] - body.center[axis] - body.radius) * scale;
    const double high = (box.high[axis] - body.center[axis] + body.radius) * scale;
    const double near = std::max(low, -high), far = std::max(high, -low);  // mirrored to the positive side
    if (near < -kWholeAxis) continue;
    const double slab = normal_tail_upper(near) - normal_tail_lower(far);
    chance = body.spread.diagonal ? chance * slab : std::min(chance, slab);
  }
  return chance;
}

/// The plane through a piece's nearest point, in the covariance's own metric, and what the piece costs alone.
struct Separation {
  Separation(const Body& body, const Piece& piece)
      : normal(piece.toward(body.center)), distance(normal.norm()) {
    if (!(distance > 0)) return;
    normal *= 1 / distance;
    // Measured again, so that a normal which rounding has turned still has the whole piece behind it.
    if (!piece.is_box()) distance = piece.least_along(normal, body.center);
    if (!body.spread.round && distance > body.radius) {
      const Piece* const only = &piece;
      const SeparatingPlane best = best_plane(body, {&only, 1}, normal);
      normal = best.normal;
      distance = best.distance;
    }
    per_deviation = 1 / body.deviation_along(normal);
    alone = half_space = normal_tail_upper((distance - body.radius) * per_deviation);
    if (piece.kind == Piece::Kind::box) {
      alone = std::min(alone, slabs_upper(body, piece, per_deviation));
    } else if (piece.kind == Piece::Kind::sphere) {
      const Sphere sphere = piece.sphere();
      alone = std::min(
          alone, ball_upper(sphere.center - body.center, body.spread, sphere.radius + body.radius, body.dim));
    }
  }

  Vec3 normal;
  double distance, per_deviation = 0, half_space = 1, alone = 1;
};

}  // namespace

double piece_upper(const Body& body, const Piece& piece) {
  if (piece.kind == Piece::Kind::box && body.spread.round) {
    int sides = 0;
    for (int axis = 0; axis < body.dim; ++axis)
      sides += body.center[axis] < piece.low[axis] || body.center[axis] > piece.high[axis] ? 1 : 0;
    // Opposite a face, the separating plane is a slab's side and gives no tighter bound.
    if (sides == 1) return slabs_upper(body, piece, 1 / body.spread.deviation);
  }
  return Separation(body, piece).alone;
}

void HalfSpaceBound::add(const Piece& piece) {
  const std::span<Group> groups(groups_.data(), group_count_);
  Group* best = nullptr;
  Plane plane{Vec3::Zero(), 0, 0, 1};
  double rise = 1;
  const auto offer = [&](Group& group, const Plane& moved) {
    if (!(moved.distance > 0) || moved.half_space - group.plane.half_space >= rise) return;
    best = &group;
    plane = moved;
    rise = moved.half_space - group.plane.half_space;
  };
  for (Group& group : groups) {
    Plane pushed = group.plane;
    const double distance = piece.least_along(pushed.normal, body_.center);
    if (distance <= 0) continue;
    if (distance < pushed.distance) {
      pushed.distance = distance;
      pushed.half_space = normal_tail_upper((distance - body_.radius) * pushed.per_deviation);
    } else if (group.sum >= pushed.half_space) {
      group.sum = 1;
      return enlist(group, piece);
    }
    offer(group, pushed);
  }

  const Separation own(body_, piece);
  if (!(own.distance > 0)) {
    ungrouped_ = 1;
    return;
  }
  // Refitting a plane's normal revisits all its pieces, so it is tried only if the bound can improve enough.
  // The threshold is lower for a normal found by iteration, which is inexact.
  const double drift = best == nullptr ? 1 : plane.half_space - best->fitted;
  if (std::min(drift, own.alone) > (body_.spread.round ? 0.02 : 0.002) * upper()) {
    for (Group& group : groups) {
      const double correlation = group.plane.normal.dot(body_.spread.cov * own.normal) *
                                 group.plane.per_deviation * own.per_deviation;
      if (group.newest != kUnlisted && correlation > 0.5)
        offer(group, body_.spread.round ? turned(group, piece) : turned_by_metric(group, piece));
    }
  }

  if (best != nullptr && rise <= own.alone) {
    if (plane.normal != best->plane.normal) best->fitted = plane.half_space;
    best->plane = std::move(plane);
    best->sum += own.alone;
    enlist(*best, piece);
  } else if (groups.size() < groups_.size()) {
    Group& group = groups_[group_count_++];
    group = {{own.normal, own.distance, own.per_deviation, own.half_space}, own.alone, own.half_space, kNone};
    enlist(group, piece);
  } else {
    ungrouped_ += own.alone;
  }
}

/// The farthest plane before the group and the piece faces the nearest point of their convex hull. A few
/// steps toward it, as in Gilbert, Johnson and Keerthi (1988), are enough: any normal gives a true bound.
HalfSpaceBound::Plane HalfSpaceBound::turned(const Group& group, const Piece& piece) const {
  Plane best{group.plane.normal, 0, 0, 1};
  Vec3 a = piece.toward(body_.center), b = a, nearest = a;
  for (int step = 0; step < 5; ++step) {
    const double length = nearest.norm();
    if (!(length > 0)) break;
    const Vec3 normal = nearest / length;
    const Piece* foremost = &piece;
    double distance = piece.least_along(normal, body_.center);
    for (int i = group.newest; i != kNone; i = members_[i].older) {
      const double other = members_[i].piece->least_along(normal, body_.center);
      if (other >= distance) continue;
      distance = other;
      foremost = members_[i].piece;
    }
    if (distance > best.distance) best = {normal, distance, 0, 1};
    if (distance > 0.999 * length || foremost->kind == Piece::Kind::wall) break;
    const Vec3 corner = foremost->foremost_point(normal, body_.center);
    const Vec3 by_a = nearest_on_segment(a, corner), by_b = nearest_on_segment(b, corner);
    const bool keep_a = by_a.squaredNorm() < by_b.squaredNorm();
    nearest = keep_a ? by_a : by_b;
    (keep_a ? b : a) = corner;
  }
  best.per_deviation = 1 / body_.deviation_along(best.normal);
  best.half_space = normal_tail_upper((best.distance - body_.radius) * best.per_deviation);
  return best;
}

HalfSpaceBound::Plane HalfSpaceBound::turned_by_metric(const Group& group, const Piece& piece) const {
  std::array<const Piece*, kMostMembers + 1> pieces;
  std::size_t count = 0;
  pieces[count++] = &piece;
  for (int i = group.newest; i >= 0; i = members_[i].older) pieces[count++] = members_[i].piece;
  const SeparatingPlane best = best_plane(body_, std::span(pieces).first(count), group.plane.normal);
  return {best.normal, best.distance, 1 / body_.deviation_along(best.normal),
          normal_tail_upper(best.deviations)};
}

void HalfSpaceBound::enlist(Group& group, const Piece& piece) {
  if (member_count_ == std::ssize(members_)) {
    group.newest = kUnlisted;
  } else {
    members_[member_count_] = {&piece, group.newest};
    group.newest = member_count_++;
  }
}

double HalfSpaceBound::upper() const {
  double risk = ungrouped_;
  for (int i = 0; i < group_count_; ++i) risk += std::min(groups_[i].plane.half_space, groups_[i].sum);
  return std::min(1.0, risk);
}

}  // namespace ccmrmp
