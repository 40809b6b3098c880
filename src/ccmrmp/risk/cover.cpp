#include "ccmrmp/risk/cover.hpp"

#include <cmath>

#include "ccmrmp/risk/ball.hpp"
#include "ccmrmp/risk/normal.hpp"

namespace ccmrmp {
namespace {

/// A box grown by the radius is the meeting of one slab for each axis.
double slabs_upper(const Body& body, const Piece& box) {
  double chance = 1;
  const double per_round = 1 / body.spread.deviation;
  for (int axis = 0; axis < body.dim; ++axis) {
    const double scale =
        body.spread.round ? per_round : 1 / std::sqrt(std::max(0.0, body.spread.cov(axis, axis)));
    const double slab = normal_interval_upper((box.low[axis] - body.center[axis] - body.radius) * scale,
                                              (box.high[axis] - body.center[axis] + body.radius) * scale);
    chance = body.spread.diagonal ? chance * slab : std::min(chance, slab);
  }
  return chance;
}

/// The plane through a piece's nearest point, and what the piece costs alone.
struct Separation {
  Separation(const Body& body, const Piece& piece)
      : normal(piece.toward(body.center)), distance(normal.norm()) {
    if (!(distance > 0)) return;
    normal *= 1 / distance;
    // Measured again, so that a normal which rounding has turned still has the whole piece behind it.
    if (!piece.is_box()) distance = piece.least_along(normal, body.center);
    per_deviation = 1 / body.deviation_along(normal);
    alone = half_space = normal_tail_upper((distance - body.radius) * per_deviation);
    if (piece.kind == Piece::Kind::box) {
      alone = std::min(alone, slabs_upper(body, piece));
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

double piece_upper(const Body& body, const Piece& piece) { return Separation(body, piece).alone; }

void Cover::add(const Piece& piece) {
  Group* best = nullptr;
  double best_rise = 1, best_distance = 0;
  for (std::size_t i = 0; i < count_; ++i) {
    Group& group = groups_[i];
    const double distance = std::min(group.distance, piece.least_along(group.normal, body_.center));
    if (distance <= 0) continue;
    const bool behind = distance == group.distance;
    if (behind && group.sum >= group.half_space) {
      group.sum = 1;  // it no longer counts every piece
      return;
    }
    const double rise =
        behind ? 0 : normal_tail_upper((distance - body_.radius) * group.per_deviation) - group.half_space;
    if (rise < best_rise) best = &group, best_rise = rise, best_distance = distance;
  }
  const Separation own(body_, piece);
  if (!(own.distance > 0)) {
    ungrouped_ = 1;
  } else if (best != nullptr && best_rise <= own.alone) {
    best->distance = best_distance;
    best->half_space += best_rise;
    best->sum += own.alone;
  } else if (count_ < groups_.size()) {
    groups_[count_++] = {own.normal, own.per_deviation, own.distance, own.half_space, own.alone};
  } else {
    ungrouped_ += own.alone;
  }
}

double Cover::upper() const {
  double risk = ungrouped_;
  for (std::size_t i = 0; i < count_; ++i) risk += std::min(groups_[i].half_space, groups_[i].sum);
  return std::min(1.0, risk);
}

}  // namespace ccmrmp
