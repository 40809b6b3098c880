#include "ccmrmp/risk/first_contact.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "ccmrmp/risk/normal.hpp"

namespace ccmrmp {
namespace {

/// The event that an error along `normal` is over `gap`.
struct HalfSpace {
  HalfSpace(const Vec3& normal, double gap, const Mat3& covariance)
      : normal(normal), deviation(std::sqrt(std::max(0.0, normal.dot(covariance * normal)))) {
    constexpr double kCertain = 40;
    score = gap > 0         ? std::min(gap / deviation, kCertain)
            : deviation > 0 ? std::max(gap / deviation, -kCertain)
                            : -kCertain;
  }

  /// The chance of this event without `earlier`, given the covariance between their errors.
  [[nodiscard]] double without(const HalfSpace& earlier, const Mat3& between) const {
    const double scale = deviation * earlier.deviation;
    if (!(scale > 0)) return std::min(normal_tail_upper(score), normal_tail_upper(-earlier.score));
    return upcrossing_upper(score, earlier.score, normal.dot(between * earlier.normal) / scale);
  }

  Vec3 normal;
  double deviation, score;
};

Vec3 direction_of(const Vec3& offset) {
  const double length = offset.norm();
  return length > 0 ? Vec3(offset / length) : Vec3::UnitX();
}

}  // namespace

// By Plackett's (1954) identity the chance is (Q(a) − Q(b))⁺ plus the bivariate density at (a, b), integrated
// over the correlation up to 1. With t = tan(acos(correlation) / 2) and dθ ≤ 2 dt, that integral has a closed
// form in the normal tail Q.
double upcrossing_upper(double a, double b, double correlation) {
  constexpr double kNegligibleScore = 8.5, kRounding = 1e-12;
  const double alone = normal_tail_upper(a), sum = std::abs(a + b);
  if (a > kNegligibleScore || !(correlation > -0.5) || sum < 1e-3) return alone;
  correlation = std::min(correlation, 1.0) - kRounding;
  const double t = std::sqrt((1 - correlation) / (1 + correlation));
  const double u = std::abs(a - b) / (2 * t), v = sum * t / 2;
  const auto [low, high] = std::minmax({a * a, b * b});
  const double integral =
      std::exp(-high / 2) * normal_tail_upper(u - v) - std::exp(-low / 2) * normal_tail_lower(u + v);
  const double scale = std::numbers::sqrt2 * std::numbers::inv_sqrtpi / sum * (1 + kRounding);
  return std::min(alone, (a < b ? alone - normal_tail_lower(b) : 0) + scale * std::max(integral, 0.0));
}

double start_contact_upper(const Vec3& offset, const Mat3& covariance, double contact) {
  return normal_tail_upper(HalfSpace(direction_of(offset), offset.norm() - contact, covariance).score);
}

double first_contact_upper(const Vec3& before, const Vec3& after, const StepCovariance& covariance,
                           double contact) {
  const double when = closest_approach(before, after);
  const Vec3 normal = direction_of(before + when * (after - before));
  const HalfSpace early(normal, normal.dot(before) - contact, covariance.before);
  const HalfSpace late(normal, normal.dot(after) - contact, covariance.after);
  double risk = late.without(early, covariance.lag);
  if (when > 0) {
    risk +=
        early.without({direction_of(before), before.norm() - contact, covariance.before}, covariance.before);
  }
  if (when < 1 && before != after) {
    risk += HalfSpace(direction_of(after), after.norm() - contact, covariance.after)
                .without(late, covariance.after);
  }
  return risk;
}

ObstacleContact::ObstacleContact(const ObstacleIndex& index, double tolerance)
    : index_(&index),
      tolerance_(index.pieces().empty() ? 0 : tolerance),
      deviations_(ball_quantile(tolerance, index.workspace().dim)) {}

// Nearest first, each piece gets its own separating plane, or moves an earlier plane closer if that adds less
// risk.
void ObstacleContact::enclose(const Vec3& from, const Vec3& to, double deviation, Corridor& corridor) {
  corridor.from = from;
  corridor.deviation = deviation;
  corridor.planes.clear();
  near_.clear();
  const double limit = reach(deviation);
  const Vec3 move = to - from;
  corridor.blocked = !index_->while_meeting(
      from.cwiseMin(to).array() - limit, from.cwiseMax(to).array() + limit, [&](const Piece& piece) {
        if (piece.kind == Piece::Kind::interior) return !index_->encloses(piece, from);
        const Vec3 toward =
            piece.toward(from == to ? from : Vec3(from + piece.closest_approach(from, to) * move));
        const double distance = toward.norm();
        if (distance <= limit) near_.push_back({distance, toward, &piece});
        return distance > 0;
      });
  if (corridor.blocked) return;
  std::ranges::sort(near_, {}, [](const Near& near) { return std::pair(near.distance, near.piece); });
  const auto room = [&](const Plane& plane) {
    return plane.distance - std::max(0.0, plane.normal.dot(move));
  };
  const auto risk = [&](const Plane& plane) {
    return normal_tail_upper((room(plane) - radius_) / deviation);
  };
  for (const auto& [distance, toward, piece] : near_) {
    const Plane own{toward / distance, piece->least_along(toward / distance, from)};
    double least = corridor.planes.empty() ? 0 : risk(own), pushed_to = 0;
    Plane* best = nullptr;
    for (Plane& plane : corridor.planes) {
      const Plane pushed{plane.normal, std::min(plane.distance, piece->least_along(plane.normal, from))};
      if (!(room(pushed) > 0) || risk(pushed) - risk(plane) > least) continue;
      least = risk(pushed) - risk(plane);
      best = &plane;
      pushed_to = pushed.distance;
    }
    if (best != nullptr) {
      best->distance = pushed_to;
    } else {
      corridor.planes.push_back(own);
      corridor.blocked = corridor.blocked || !(room(own) > 0);
    }
  }
}

double ObstacleContact::change(const Corridor& last, const Corridor& next, const Vec3& position,
                               const Mat3& covariance) const {
  double risk = 0;
  for (const Plane& plane : next.planes) {
    const auto alike = std::ranges::max_element(
        last.planes, {}, [&](const Plane& other) { return other.normal.dot(plane.normal); });
    const double room = gap(next, plane, position);
    if (alike == last.planes.end()) {
      risk += normal_tail_upper(HalfSpace(plane.normal, room, covariance).score);
    } else if (const double had = gap(last, *alike, position); alike->normal != plane.normal || had > room) {
      risk += HalfSpace(plane.normal, room, covariance).without({alike->normal, had, covariance}, covariance);
    }
  }
  return risk;
}

double ObstacleContact::at_start(const Vec3& position, const Spread& spread) {
  enclose(position, position, spread.deviation, last_);
  return last_.blocked ? 1 : tolerance_ + change({}, last_, position, spread.cov);
}

double ObstacleContact::over_step(const Vec3& from, const Vec3& to, const Spread& before, const Spread& after,
                                  const Mat3& lag) {
  const auto serves = [](const Corridor& corridor, const Vec3& position, const Spread& spread) {
    return corridor.from == position && corridor.deviation == spread.deviation;
  };
  if (serves(last_, from, before)) std::swap(first_, last_);
  if (!serves(first_, from, before)) enclose(from, from, before.deviation, first_);
  enclose(from, to, std::max(before.deviation, after.deviation), swept_);
  enclose(to, to, after.deviation, last_);
  if (first_.blocked || swept_.blocked || last_.blocked) return 1;
  double risk = tolerance_ + change(first_, swept_, from, before.cov) + change(swept_, last_, to, after.cov);
  for (const Plane& plane : swept_.planes) {
    risk += HalfSpace(plane.normal, gap(swept_, plane, to), after.cov)
                .without({plane.normal, gap(swept_, plane, from), before.cov}, lag);
  }
  return risk;
}

}  // namespace ccmrmp
