#include "ccmrmp/search/guided/measurement_guide.hpp"

#include "ccmrmp/search/escort/roles.hpp"

namespace ccmrmp {

MeasurementGuide::MeasurementGuide(const World& world, const Errand& errand, int horizon)
    : world_(&world),
      errand_(&errand),
      endurance_(world, errand.screen->agent()),
      stride_(errand.screen->agent().dynamics().stride()),
      horizon_(horizon) {
  choose_region();
  choose_beacon();
}

void MeasurementGuide::choose_region() {
  const Agent& agent = errand_->screen->agent();
  if (!agent.robot->sensing) return;
  for (const Shape& region : *agent.robot->sensing) {
    const double distance = signed_distance(region, errand_->target, world_->dim());
    const double dash = std::max(0.0, distance + 3 * agent.breed->typical.deviation) / stride_;
    if (dash >= dash_) continue;
    region_ = &region;
    dash_ = dash;
    departure_ = dash > 0 ? horizon_ - 0.9 * endurance_.longest() : 0;
  }
}

/// The first beacon is the escort. It is left where the goal is reached soonest, if that is sure enough.
void MeasurementGuide::choose_beacon() {
  const std::vector<Beacon>& beacons = errand_->screen->beliefs().beacons();
  if (beacons.empty() || dash_ < endurance_.longest()) return;
  const Track& escort = *beacons[0].track;
  const auto dash_from = [&](int step) {
    return std::max(0.0, (escort.position(step) - errand_->target).norm() - leash(*world_)) / stride_;
  };
  const int last = std::max(horizon_, escort.arrival());
  const bool stays_linked = dash_from(last) < 0.2 * leash(*world_) / stride_;
  const double earliest = stays_linked ? 0 : std::max(0.0, last - 0.75 * endurance_.longest());
  int best = last;
  for (int step = last; step >= earliest; --step) {
    if (dash_from(step) <= dash_from(best)) best = step;
  }
  region_ = nullptr;
  beacon_ = &escort;
  dash_ = dash_from(best);
  departure_ = best;
}

double MeasurementGuide::corrected(double to_go, const Vec3& position, int step, const Spread& spread) const {
  if (region_ == nullptr && beacon_ == nullptr) return to_go;
  const double waiting = departure_ - step;
  if (beacon_ != nullptr && waiting > 0) {
    // The escort sets the pace and the way, so the route's own estimate only breaks ties.
    const double behind = std::max(0.0, (position - beacon_->position(step)).norm() - leash(*world_));
    return waiting + dash_ + 1.5 * behind / stride_ + 0.1 * to_go;
  }
  const double needed = std::max<double>(to_go / (1 + kLengthPrice), horizon_ - step);
  if (beacon_ != nullptr || endurance_.steps(spread) >= needed) return to_go;
  const double depth = 2.5 * spread.deviation;  // a fix counts only well inside
  const double away = std::max(0.0, signed_distance(*region_, position, world_->dim()) + depth) / stride_;
  return std::max({to_go, (1 + kLengthPrice) * (away + dash_), waiting + away + dash_});
}

}  // namespace ccmrmp
