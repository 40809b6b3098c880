#include "ccmrmp/feasibility/lone_space.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <ranges>

#include "ccmrmp/belief/horizon.hpp"
#include "ccmrmp/feasibility/raster.hpp"
#include "ccmrmp/risk/ball.hpp"
#include "ccmrmp/risk/normal.hpp"

namespace ccmrmp {

LoneSpace::LoneSpace(const Problem& problem, const ObstacleIndex& obstacles, const Robot& robot,
                     std::span<const CovariancePhase> phases, double scale)
    : obstacles_(&obstacles),
      dim_(problem.workspace.dim),
      reach_(problem, robot),
      radius_(scale * robot.radius * (1 - 1e-6)),
      budget_(1 - problem.p_safe),
      obstacle_risk_(obstacles, 1e-4 * budget_),
      first_step_{reach_.start(), reach_.start()},
      arrival_(reach_.steps_to_rest_in({robot.goal, goal_radii(problem.p_safe) * robot.goal_radius})) {
  for (const auto& [spread, last_step] : phases) {
    phases_.push_back({{scale * scale * spread.cov, dim_}, last_step});
    deviation_ = phases_.back().spread.deviation;
  }
  arrival_ = std::max(arrival_, traffic_horizon(problem));
  margin_ = ball_quantile(budget_, dim_) * deviation_;
  for (const Traffic& other : problem.traffic) {
    int arrival = static_cast<int>(other.positions.size()) - 1;

    while (arrival > 0 && other.positions[arrival - 1] == other.positions.back()) --arrival;
    parked_.push_back({&other, arrival, std::max(arrival, static_cast<int>(other.spreads.size()) - 1)});
  }
  for (int axis = 0; axis < dim_; ++axis) {
    first_step_.high[axis] += std::ranges::max(reach_.farthest_along(Vec3::Unit(axis), 1));
    first_step_.low[axis] -= std::ranges::max(reach_.farthest_along(-Vec3::Unit(axis), 1));
  }
}

Resolution LoneSpace::resolution() const {
  const Workspace& space = obstacles_->workspace();
  const double extent = (space.high - space.low).maxCoeff(), usual = resolving_side(space, radius_);
  const double size = radius_ + deviation_ > 0 ? radius_ + deviation_ : std::min(usual, extent / 32);
  const double detail = deviation_ > 0 ? std::clamp(deviation_, size / 16, size / 2) : size / 2;
  return {usual, std::max(detail / 32, 1e-7 * extent), size / 2};
}

int LoneSpace::first_step(const Vec3& center, double corner, bool parked) const {
  return parked ? arrival_ : reach_.first_step_in({center, corner});
}

LoneSpace::Nearest LoneSpace::nearest(const Vec3& point, bool parked) const {
  const double limit =
      2 * (radius_ + margin_) + 1e-7 * (obstacles_->workspace().high - obstacles_->workspace().low).norm();
  Nearest found{obstacles_->toward_nearest(point, limit)};
  for (const Parked& other : parked_) {
    if (other.arrival > first_step(point, 0, parked)) continue;
    const Vec3 offset = other.traffic->positions.back() - point;
    const Vec3 toward = offset.normalized() * std::max(0.0, offset.norm() - other.traffic->radius);
    if (toward.squaredNorm() < found.toward.squaredNorm()) found = {toward, other.traffic};
  }
  return found;
}

/// Whether one obstacle touches the body wherever in the cube its centre is.
bool LoneSpace::touches_all_over(const Vec3& center, double half) const {
  const Vec3 halves = half * Vec3(1, 1, dim_ - 2);
  const double corner = halves.norm(), rounding = 1e-15 * center.cwiseAbs().maxCoeff();
  return !obstacles_->while_meeting(
      center.array() - radius_, center.array() + radius_, [&](const Piece& piece) {
        if (piece.is_box()) {
          const Vec3 gaps = (piece.low - center).cwiseMax(center - piece.high) + halves;
          return gaps.cwiseMax(0).norm() > radius_ + rounding;
        }
        if (piece.kind == Piece::Kind::sphere)
          return signed_distance(piece.sphere(), center, dim_) + corner > radius_;
        return piece.is_edge() || obstacles_->polygon(piece).signed_distance(center) + corner > radius_;
      });
}

/// Wherever in the ball the body is, it contains the body at the ball's centre, shrunk by the ball's radius.
double LoneSpace::least_risk(const Vec3& center, double corner, bool parked, double enough) const {
  const int step = first_step(center, corner, parked);
  double least = 1;
  for (const auto& [spread, last_step] : phases_ | std::views::reverse) {
    if (last_step < step || least <= enough) break;
    double risk = obstacle_risk_.upper(center, spread, radius_ - corner);
    for (const auto& [other, arrival, settled] : parked_) {
      if (settled > step) continue;
      risk += ball_lower(center - other->positions.back(), {spread.cov + other->spreads.back().cov, dim_},
                         radius_ - corner + other->radius, dim_);
    }
    least = std::min(least, risk);
  }
  return least;
}

CellClassifier::Cell LoneSpace::classify(const Vec3& center, double half, bool parked) const {
  constexpr double kSurelyOver = 1.03;  // the bound need not shrink exactly as the risk does
  const double corner = half * std::sqrt(dim_), far = radius_ + margin_ + corner;
  const double limit = std::max(far * 1.001, std::numeric_limits<float>::min() * 1.0);
  double clearance = obstacles_->clearance(center, limit);
  if (clearance <= radius_ && (clearance + corner <= radius_ || touches_all_over(center, half)))
    return Cell::blocked;
  bool near_traffic = false;
  for (const auto& [other, arrival, settled] : parked_) {
    const double gap = (center - other->positions.back()).norm() - other->radius * (1 - 1e-6);
    if (gap > far + (phases_.empty() ? 0 : 6 * other->spreads.back().deviation) ||
        arrival > first_step(center, corner, parked))
      continue;
    if (gap + corner < radius_) return Cell::blocked;
    clearance = std::min(clearance, gap);
    near_traffic = true;
  }
  if (clearance > far && !near_traffic) return Cell::free;
  const bool is_noisy = !phases_.empty() && (parked ? arrival_ > 0 : !is_by_start(center, half));
  const auto is_over = [&](double within) {
    return least_risk(center, within, parked, kSurelyOver * budget_) > kSurelyOver * budget_;
  };
  if (clearance > radius_ && !(is_noisy && (clearance < radius_ + margin_ || near_traffic) && is_over(0)))
    return Cell::mixed;
  return is_noisy && corner <= radius_ && is_over(corner) ? Cell::blocked : Cell::doubtful;
}

}  // namespace ccmrmp
