#include "ccmrmp/search/beliefs.hpp"

#include <cmath>
#include <utility>

#include "ccmrmp/risk/ball.hpp"
#include "ccmrmp/risk/region_risk.hpp"

namespace ccmrmp {

double worth_missing(const Spread& now, const Spread& typical) {
  return now.variance > 2.5 * typical.variance ? 0.25 : 0.02;
}

Beliefs::Beliefs(const World& world, const Agent& agent, std::vector<Beacon> beacons)
    : world_(&world),
      agent_(&agent),
      table_(agent.follows_table() ? agent.breed->table.get() : nullptr),
      beacons_(std::move(beacons)) {
  if (table_ != nullptr) return;
  for (const Beacon& beacon : beacons_)
    beacons_settled_ = std::max(beacons_settled_, beacon.track->settled());
  const Recursion& recursion = agent.breed->recursion;
  covariances_.resize(recursion.size());
  recursion.start(covariances_.data());
  nodes_.push_back({recursion.spread(covariances_.data())});
}

template <class Advance>
int Beliefs::grow(int parent, Advance&& advance) {
  const Recursion& recursion = agent_->breed->recursion;
  const std::size_t size = recursion.size();
  covariances_.resize(covariances_.size() + size);
  const std::span<const double> before(&covariances_[parent * size], size);
  const std::span<double> after(&covariances_[nodes_.size() * size], size);
  advance(before.data(), after.data());
  if (has_settled(before, after)) {
    covariances_.resize(covariances_.size() - size);
    return parent;
  }
  nodes_.push_back({recursion.spread(after.data())});
  return static_cast<int>(nodes_.size()) - 1;
}

Beliefs::Step Beliefs::measure(int belief, const Vec3& position, int step) {
  const Recursion& recursion = agent_->breed->recursion;
  const auto child = [&](int& known, bool fix) {
    if (known < 0)
      known = grow(belief, [&](const double* from, double* to) { recursion.advance(from, fix, to); });
    return known;
  };
  Node& node = nodes_[belief];
  const auto& regions = agent_->robot->sensing;
  if (!regions) return {child(node.fixed, true), kNoMeasurement, 0};
  // The true position's covariance at a step does not depend on that step's own measurement.
  const int blind = child(node.blind, false);
  if (!regions->empty()) {
    const Spread& now = spread(blind);
    const double missed = outside_upper(*regions, position, now, world_->dim());
    if (missed <= worth_missing(now, agent_->breed->typical) * world_->budget.step) {
      return {child(node.fixed, true), kOwnFix, missed};
    }
  }
  return link(belief, blind, position, step);
}

/// An estimate that errs toward more uncertainty: the teammate's whole spread counts as sensor noise.
Beliefs::Step Beliefs::link(int belief, int blind, const Vec3& position, int step) {
  if (beacons_.empty()) return {blind, kNoMeasurement, 0};
  const Cooperation& radio = *world_->problem.cooperation;
  const Spread& now = spread(blind);
  const double allowed = worth_missing(now, agent_->breed->typical) * world_->budget.step;
  Step best{blind, kNoMeasurement, 0};
  double least_variance = std::numeric_limits<double>::infinity();
  for (const Beacon& beacon : beacons_) {
    const Spread& there = beacon.track->spread(step);
    const Vec3 offset = position - beacon.track->position(step);
    const double room = radio.range - offset.norm();
    if (room <= 0 || there.variance >= least_variance || step > beacon.track->expiry) continue;
    double missed = world_->budget.negligible;
    if (const double variance = now.variance + there.variance; room * room < 40 * variance) {
      if (room * room < 2 * variance) continue;
      missed = 1 - ball_lower(offset, Spread(now.cov + there.cov, world_->dim()), radio.range, world_->dim());
    }
    if (missed > allowed) continue;
    least_variance = there.variance;
    best = {blind, beacon.robot, missed};
  }
  if (best.source == kNoMeasurement) return best;
  // Rounded up to a power of two, so that steps beside a teammate share their covariances.
  const double variance = std::exp2(std::ceil(std::log2(radio.deviation * radio.deviation + least_variance)));
  Node& node = nodes_[belief];
  if (node.linked < 0 || node.link_variance != variance) {
    node.link_variance = variance;
    node.linked = grow(belief, [&](const double* from, double* to) {
      agent_->breed->recursion.advance_with_position(from, variance, to);
    });
  }
  best.belief = node.linked;
  return best;
}

}  // namespace ccmrmp
