#include "ccmrmp/search/guided/measurement_guide.hpp"

#include "ccmrmp/search/escort/roles.hpp"

namespace ccmrmp {

MeasurementGuide::MeasurementGuide(const World& world, const Query& query, int horizon)
    : world_(&world),
      query_(&query),
      dead_reckoning_(world, query.validator->agent()),
      stride_(query.validator->agent().dynamics().stride()),
      horizon_(horizon) {
  choose_region();
  choose_beacon();
}

void MeasurementGuide::choose_region() {
  const Agent& agent = query_->validator->agent();
  if (!agent.robot->sensing) return;
  for (const Shape& region : *agent.robot->sensing) {
    const double distance = signed_distance(region, query_->target, world_->dim());
    const double blind_steps = std::max(0.0, distance + 3 * agent.type->typical.deviation) / stride_;
    if (blind_steps >= blind_steps_) continue;
    region_ = &region;
    blind_steps_ = blind_steps;
    departure_ = blind_steps > 0 ? horizon_ - 0.9 * dead_reckoning_.longest() : 0;
  }
}

/// The first beacon is the escort. The robot leaves it where the rest can be driven by dead reckoning
/// soonest.
void MeasurementGuide::choose_beacon() {
  const std::vector<Beacon>& beacons = query_->validator->beliefs().beacons();
  if (beacons.empty() || blind_steps_ < dead_reckoning_.longest()) return;
  const Track& escort = *beacons[0].track;
  const auto blind_steps_from = [&](int step) {
    return std::max(0.0, (escort.position(step) - query_->target).norm() - link_distance(*world_)) / stride_;
  };
  const int last = std::max(horizon_, escort.arrival());
  const bool stays_linked = query_->stays_linked || blind_steps_from(last) == 0;
  const double earliest = stays_linked ? 0 : std::max(0.0, last - 0.75 * dead_reckoning_.longest());
  int best = last;
  for (int step = last; step >= earliest; --step) {
    if (blind_steps_from(step) <= blind_steps_from(best)) best = step;
  }
  region_ = nullptr;
  beacon_ = &escort;
  blind_steps_ = blind_steps_from(best);
  departure_ = best;
}

double MeasurementGuide::corrected(double to_go, const Vec3& position, int step, const Spread& spread) const {
  if (region_ == nullptr && beacon_ == nullptr) return to_go;
  const double waiting = departure_ - step;
  if (beacon_ != nullptr && waiting > 0) {
    // The escort sets the pace and the way, so the route's own estimate only breaks ties.
    const double behind = std::max(0.0, (position - beacon_->position(step)).norm() - link_distance(*world_));
    // Steps without a link are no progress: the larger its covariance, the nearer it must come to get one
    // again.
    const int unlinked = dead_reckoning_.longest() - dead_reckoning_.steps(spread);
    return waiting + unlinked + blind_steps_ + 1.5 * behind / stride_ + 0.1 * to_go;
  }
  const double needed = std::max<double>(to_go / (1 + kTuning.cost.length), horizon_ - step);
  if (beacon_ != nullptr || dead_reckoning_.steps(spread) >= needed) return to_go;
  const double depth = 2.5 * spread.deviation;  // a fix counts only well inside
  const double away = std::max(0.0, signed_distance(*region_, position, world_->dim()) + depth) / stride_;
  return std::max({to_go, (1 + kTuning.cost.length) * (away + blind_steps_), waiting + away + blind_steps_});
}

}  // namespace ccmrmp
