#include "ccmrmp/search/validation/beliefs.hpp"

#include <cmath>
#include <utility>

#include "ccmrmp/risk/ball.hpp"
#include "ccmrmp/risk/normal.hpp"
#include "ccmrmp/risk/region_risk.hpp"

namespace ccmrmp {

Beliefs::Beliefs(const World& world, const Agent& agent, std::vector<Beacon> beacons)
    : world_(&world),
      agent_(&agent),
      table_(agent.follows_table() ? agent.type->table.get() : nullptr),
      beacons_(std::move(beacons)) {
  if (table_ != nullptr) return;
  for (const Beacon& beacon : beacons_)
    beacons_settled_ = std::max(beacons_settled_, beacon.track->settled());
  const Recursion& recursion = agent.type->recursion;
  covariances_.resize(recursion.size());
  recursion.start(covariances_.data());
  nodes_.push_back({recursion.spread(covariances_.data()), world.miss_allowance});
}

template <class Advance>
int Beliefs::grow(int parent, bool draws, Advance&& advance) {
  const Recursion& recursion = agent_->type->recursion;
  const std::size_t size = recursion.size();
  covariances_.resize(covariances_.size() + size);
  const std::span<const double> before(&covariances_[parent * size], size);
  const std::span<double> after(&covariances_[nodes_.size() * size], size);
  advance(before.data(), after.data());
  if (!draws && has_settled(before, after)) {
    covariances_.resize(covariances_.size() - size);
    return parent;
  }
  const MissAllowance allowance = nodes_[parent].allowance;
  nodes_.push_back({recursion.spread(after.data()), draws ? allowance.drawn_on() : allowance});
  return static_cast<int>(nodes_.size()) - 1;
}

Beliefs::Step Beliefs::measure(int belief, const Vec3& position, int step) {
  const Recursion& recursion = agent_->type->recursion;
  const auto child = [&](int& known, bool fix, bool draws = false) {
    if (known < 0)
      known = grow(belief, draws, [&](const double* from, double* to) { recursion.advance(from, fix, to); });
    return known;
  };
  Node& node = nodes_[belief];
  const auto& regions = agent_->robot->sensing;
  if (!regions) return {child(node.fixed[0], true), kNoMeasurement};
  // The true position's covariance at a step does not depend on that step's own measurement.
  const int blind = child(node.blind, false);
  if (!regions->empty()) {
    const Spread& now = spread(blind);
    const double missed = outside_upper(*regions, position, now, world_->dim());
    if (missed <= node.allowance.most(now, agent_->type->typical)) {
      const bool draws = node.allowance.draws_on_reserve(missed);
      return {child(node.fixed[draws ? 1 : 0], true, draws), kOwnFix};
    }
  }
  return link(belief, blind, position, step);
}

/// An estimate that errs toward more uncertainty: the teammate's whole spread counts as sensor noise.
Beliefs::Step Beliefs::link(int belief, int blind, const Vec3& position, int step) {
  if (beacons_.empty()) return {blind, kNoMeasurement};
  const Cooperation& radio = *world_->problem.cooperation;
  const Spread& now = spread(blind);
  Node& node = nodes_[belief];
  const double allowed = node.allowance.most(now, agent_->type->typical);
  bool draws = false;
  Step best{blind, kNoMeasurement};
  double least_variance = std::numeric_limits<double>::infinity();
  for (const Beacon& beacon : beacons_) {
    const Spread& there = beacon.track->spread(step);
    const Vec3 offset = position - beacon.track->position(step);
    const double room = radio.range - offset.norm();
    if (room <= 0 || there.variance >= least_variance || step > beacon.track->expiry) continue;
    const double variance = now.variance + there.variance;
    double missed = ball_tail(room / std::sqrt(variance), world_->dim());
    if (node.allowance.draws_on_reserve(missed) && normal_tail_lower(room / std::sqrt(variance)) <= allowed) {
      missed = 1 - ball_lower(offset, Spread(now.cov + there.cov, world_->dim()), radio.range, world_->dim());
    }
    if (missed > allowed) continue;
    draws = node.allowance.draws_on_reserve(missed);
    least_variance = there.variance;
    best = {blind, beacon.robot};
  }
  if (best.source == kNoMeasurement) return best;
  // Rounded up to a power of two, so that steps beside a teammate share their covariances.
  const double variance = std::exp2(std::ceil(std::log2(radio.deviation * radio.deviation + least_variance)));
  int& linked = node.linked[draws ? 1 : 0];
  if (std::exchange(node.link_variance[draws ? 1 : 0], variance) != variance || linked < 0) {
    linked = grow(belief, draws, [&](const double* from, double* to) {
      agent_->type->recursion.advance_with_position(from, variance, to);
    });
  }
  best.belief = linked;
  return best;
}

}  // namespace ccmrmp
