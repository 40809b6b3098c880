#include "ccmrmp/search/trees/joint_belief.hpp"

#include "ccmrmp/risk/ball.hpp"
#include "ccmrmp/risk/region_risk.hpp"
#include "ccmrmp/search/validation/beliefs.hpp"

namespace ccmrmp {

JointBelief::JointBelief(const World& world, const std::vector<int>& group)
    : world_(&world),
      filter_(world.problem, group),

      previous_(filter_.size() + group.size()),
      covariance_(previous_),
      fixes_(group.size()) {
  for (const int robot : group)
    members_.push_back({&world.agents[robot], {world, world.problem.robots[robot].radius}, {}, {}, {}, {}});
}

std::vector<double> JointBelief::start() const {
  std::vector<double> belief(covariance_.size(), world_->miss_allowance.reserve);
  filter_.start(belief.data());
  return belief;
}

void JointBelief::begin(const double* covariance, int step) {
  step_ = step;
  std::copy_n(covariance, covariance_.size(), covariance_.begin());
  for (int i = 0; i < std::ssize(members_); ++i) {
    members_[i].spreads.assign(1, filter_.spread(covariance, i));
    members_[i].step_risks.assign(1, 0.0);
    members_[i].fixes.clear();
    members_[i].links.clear();
  }
}

bool JointBelief::advance(std::span<const Vec3> before, std::span<const Vec3> now) {
  const int count = static_cast<int>(members_.size());
  ++step_;
  previous_.swap(covariance_);
  std::copy(previous_.begin() + filter_.size(), previous_.end(), covariance_.begin() + filter_.size());
  // Where the robots truly are does not depend on this step's measurements, so those can be chosen after it.
  filter_.advance(previous_.data(), {}, {}, covariance_.data());
  for (int i = 0; i < count; ++i) {
    Member& member = members_[i];
    const Spread& spread = member.spreads.emplace_back(filter_.spread(covariance_.data(), i));
    const Spread& earlier = member.spreads[member.spreads.size() - 2];
    member.step_risks.push_back(
        std::max(world_->checker.obstacles(now[i], spread, member.agent->robot->radius),
                 member.swept_risk.over_step(before[i], now[i], earlier, spread)));
    for (int j = 0; j < i; ++j) charge_correlation(i, j, before[i] - before[j], now[i] - now[j]);
  }
  const auto is_within_budget = [&](const Member& member) {
    return member.step_risks.back() <= world_->budget.step;
  };
  if (!std::ranges::all_of(members_, is_within_budget)) return false;
  links_.clear();
  for (int i = 0; i < count; ++i) choose_fix(i, now[i]);
  for (int i = 0; i < count; ++i) {
    if (fixes_[i] == 0) choose_link(i, now);
  }
  filter_.advance(previous_.data(), fixes_, links_, covariance_.data());
  return true;
}

void JointBelief::retract() {
  for (Member& member : members_) {
    member.spreads.pop_back();
    member.step_risks.pop_back();
    std::erase(member.fixes, step_);
    std::erase_if(member.links, [&](const Link& link) { return link.step == step_; });
  }
  --step_;
}

/// The reservation table and the validators take robots for independent. Whatever that leaves out is charged
/// here.
void JointBelief::charge_correlation(int a, int b, const Vec3& before, const Vec3& offset) {
  const Spread &first = members_[a].spreads.back(), &second = members_[b].spreads.back();
  const double contact = members_[a].agent->robot->radius + members_[b].agent->robot->radius;
  const double widest = first.deviation + second.deviation;
  if (nearest_on_segment(before, offset).norm() > world_->checker.pair_reach(widest * widest, contact))
    return;
  const Spread half(filter_.offset_spread(covariance_.data(), a, b).cov / 2, world_->dim());
  const Spread half_before(filter_.offset_spread(previous_.data(), a, b).cov / 2, world_->dim());
  const double correlated =
      world_->pairs.over_step(before, offset, {half_before, half}, {half_before, half}, contact);
  if (correlated == 0) return;
  const auto last_two = [&](int member) {
    const std::vector<Spread>& spreads = members_[member].spreads;
    return StepSpreads{spreads[spreads.size() - 2], spreads.back()};
  };
  const double excess =
      std::max(correlated - world_->pairs.over_step(before, offset, last_two(a), last_two(b), contact), 0.0);
  members_[a].step_risks.back() += excess;
  members_[b].step_risks.back() += excess;
}

MissAllowance JointBelief::allowance(int index) const {
  return {world_->miss_allowance.each_step, covariance_[filter_.size() + index]};
}

void JointBelief::spend(int index, double missed) {
  if (allowance(index).draws_on_reserve(missed))
    covariance_[filter_.size() + index] = allowance(index).drawn_on().reserve;
}

void JointBelief::choose_fix(int index, const Vec3& position) {
  Member& member = members_[index];
  const auto& regions = member.agent->robot->sensing;
  fixes_[index] = regions ? 0 : 1;
  if (!regions || regions->empty()) return;
  const double missed = outside_upper(*regions, position, member.spreads.back(), world_->dim());
  if (missed > allowance(index).most(member.spreads.back(), member.agent->type->typical)) return;
  fixes_[index] = 1;
  member.fixes.push_back(step_);
  spend(index, missed);
}

void JointBelief::choose_link(int index, std::span<const Vec3> positions) {
  Member& member = members_[index];
  const double range = world_->problem.cooperation->range;
  const auto variance = [&](int i) { return members_[i].spreads.back().variance; };
  int best = -1;
  double best_missed = 0;
  for (int other = 0; other < std::ssize(members_); ++other) {
    const Vec3 offset = positions[index] - positions[other];
    if (other == index || offset.norm() >= range || (best >= 0 && variance(other) >= variance(best)) ||
        std::ranges::find(links_, std::pair(other, index)) != links_.end()) {
      continue;
    }
    const Spread spread = filter_.offset_spread(covariance_.data(), index, other);
    const double missed = 1 - ball_lower(offset, spread, range, world_->dim());
    if (missed > allowance(index).most(member.spreads.back(), member.agent->type->typical)) continue;
    best = other;
    best_missed = missed;
  }
  if (best < 0) return;
  links_.emplace_back(index, best);
  member.links.push_back({step_, member.agent->index, members_[best].agent->index});
  spend(index, best_missed);
}

}  // namespace ccmrmp
