#include "ccmrmp/search/validation/swept_risk.hpp"

namespace ccmrmp {

SweptRisk::SweptRisk(const World& world, double radius) : world_(&world), radius_(radius) {
  if (world.budget.has_mission())
    contact_.emplace(world.obstacles, world.budget.negligible).set_radius(radius);
}

double SweptRisk::over_step(const Vec3& from, const Vec3& to, const Spread& before, const Spread& spread) {
  if (contact_)
    return contact_->over_step(from, to, before, spread, StepCovariance::any_lag(before.cov, spread.cov).lag);
  // A shorter step passes a corner no more than a quarter of a deviation nearer than its ends do.
  const double deviation = spread.deviation;
  if ((to - from).squaredNorm() <= 2 * deviation * (radius_ + 2 * deviation)) return 0;
  double nearest = world_->checker.pair_reach(spread.variance, radius_);
  std::optional<Vec3> place;
  world_->obstacles.while_meeting(
      from.cwiseMin(to).array() - nearest, from.cwiseMax(to).array() + nearest, [&](const Piece& piece) {
        const double when = piece.kind == Piece::Kind::interior ? 0 : piece.closest_approach(from, to);
        if (when <= 0 || when >= 1) return true;
        const Vec3 point = from + when * (to - from);
        const double distance = piece.toward(point).norm();
        if (distance < nearest) place = point;
        nearest = std::min(nearest, distance);
        return true;
      });
  return place ? world_->checker.obstacles(*place, spread, radius_) : 0;
}

}  // namespace ccmrmp
