#include "ccmrmp/search/validation/motion_validator.hpp"

#include <bit>
#include <utility>

#include "ccmrmp/search/validation/start_zones.hpp"
#include "ccmrmp/search/validation/sweep.hpp"

namespace ccmrmp {
namespace {

/// Adds an encounter to per-step risks that begin at `origin` and whose last entry holds for ever.
void charge(std::vector<double>& step_risks, int origin, const Encounter& met, bool parked) {
  const int index = met.step - origin;
  if (parked && index + 2 > std::ssize(step_risks)) step_risks.resize(index + 2, double{step_risks.back()});
  const auto end = met.lasting ? std::ssize(step_risks) : index + 1;
  for (int i = index; i < end; ++i) step_risks[i] += met.risk;
}

}  // namespace

MotionValidator::MotionValidator(const Request& request, const Agent& agent, std::vector<Beacon> beacons)
    : request_(&request),
      world_(request.world),
      reservations_(request.reservations),
      agent_(&agent),
      beliefs_(*world_, agent, std::move(beacons)),
      recent_risks_(std::bit_ceil(std::clamp(8U * agent.least_steps, 256U, 4096U))),
      near_(world_->obstacles),
      swept_risk_(*world_, agent.robot->radius) {
  segment_.radius = agent.robot->radius;

  for (const Constraint& constraint : request.constraints) {
    if (constraint.robot == agent.index && constraint.other) constraints_.push_back(constraint);
  }
}

Validation MotionValidator::move(std::span<const Vec3> positions, int step, int belief, bool swept) {
  Validation validation{.belief = belief};
  validation.hits_obstacle = !follow(positions, step, swept, validation);
  validation.valid = !validation.hits_obstacle && last_violation(segment_) < 0 &&
                     check_others(step + 1, segment_.settled(), validation) && sum_risks(validation);
  return validation;
}

Validation MotionValidator::finish(std::span<const Vec3> positions, int step, int belief, bool swept) {
  const int arrival = step + static_cast<int>(positions.size()) - 1;
  Validation validation{.belief = belief, .conflicts = arrival > reservations_->expiry() ? 1 : 0};
  validation.valid = follow(positions, step, swept, validation) && hold(validation) &&
                     validation.expiry >= std::max(arrival, reservations_->horizon()) &&
                     last_violation(segment_) < 0 && check_others(step + 1, arrival, validation) &&
                     check_others(arrival + 1, kNever, validation) && sum_risks(validation);
  return validation;
}

Validation MotionValidator::meet(const BeliefSegment& segment) {
  segment_ = segment;
  fixed_risks_.clear();
  const int arrival = segment.origin + static_cast<int>(segment.positions.size()) - 1;
  Validation validation{.conflicts = arrival > reservations_->expiry() ? 1 : 0};
  validation.valid = last_violation(segment_) < 0 && check_others(segment.origin + 1, arrival, validation) &&
                     (!segment.parked || check_others(arrival + 1, kNever, validation)) &&
                     sum_risks(validation);
  return validation;
}

/// A search in space and time asks about the same places again and again.
double MotionValidator::obstacle_risk(const Vec3& position, int belief) {
  const auto bits = [&](int axis) { return std::bit_cast<std::uint64_t>(position[axis]); };
  const std::uint64_t key = scramble(scramble(bits(0) + 0x9e3779b97f4a7c15ULL * (belief + 1)) + bits(1) +
                                     0x9e3779b97f4a7c15ULL * std::rotl(bits(2), 29));
  auto& [known, risk] = recent_risks_[key & (recent_risks_.size() - 1)];
  if (std::exchange(known, key) != key)
    risk = world_->checker.obstacles(position, beliefs_.spread(belief), segment_.radius, &near_);
  return risk;
}

/// Fills the segment with the robot's beliefs, and with the risks that it runs alone.
bool MotionValidator::follow(std::span<const Vec3> positions, int step, bool swept, Validation& validation) {
  if (step + std::ssize(positions) > kMaxSteps) return false;
  work_ += std::ssize(positions);
  segment_.origin = step;
  segment_.parked = false;
  segment_.positions.assign(positions.begin(), positions.end());
  segment_.spreads.assign(1, &beliefs_.spread(validation.belief));
  segment_.step_risks.assign(1, 0.0);
  fixed_risks_.clear();
  near_.expect(positions.back());
  double obstacles = 0;
  for (int i = 1; i < std::ssize(positions); ++i) {
    if (i % 64 == 0 && world_->is_out_of_time()) return false;
    const Beliefs::Step next = beliefs_.next(validation.belief, positions[i], step + i);
    const Spread& spread = beliefs_.spread(next.belief);
    const bool moved = positions[i] != positions[i - 1];
    if (i == 1 || moved || next.belief != validation.belief) {
      obstacles = obstacle_risk(positions[i], next.belief);
    }
    if (!(obstacles <= world_->budget.step)) return false;
    const double step_risk = std::max(
        obstacles, swept_risk_.over_step(positions[i - 1], positions[i], *segment_.spreads.back(), spread));
    if (!(step_risk <= world_->budget.step)) return false;
    if (moved && !swept && !can_sweep(*world_, *agent_->robot, positions[i - 1], positions[i])) {
      return false;
    }
    validation.belief = next.belief;
    validation.own_risk += step_risk;
    segment_.spreads.push_back(&spread);
    segment_.step_risks.push_back(step_risk);
    if (record_ != nullptr) record_->push_back(next);
  }
  return true;
}

/// Continues the segment in place until the belief settles or is no longer good enough.
bool MotionValidator::hold(Validation& validation) {
  constexpr int kLongestUnsettled = 1000;
  const Vec3 spot = segment_.positions.back();
  const int arrival = segment_.settled();
  const int give_up = std::max(arrival, likely_horizon()) + kLongestUnsettled;
  // A robot whose covariance is still shrinking need only be sure of its goal at the team's last step.
  const int goal_checked_from = std::max(arrival, reservations_->horizon());
  int belief = validation.belief;
  if (arrival == goal_checked_from && !world_->in_goal(*agent_, spot, beliefs_.spread(belief))) return false;
  segment_.parked = true;
  double step_risk = 0;
  bool is_goal_checked = false;  // with the current covariance
  for (int step = arrival + 1, repeats = 0;; ++step) {
    if ((step - arrival) % 16 == 0 && world_->is_out_of_time()) return false;
    const Beliefs::Step next = beliefs_.next(belief, spot, step);
    const Spread& spread = beliefs_.spread(next.belief);
    repeats = spread.cov == beliefs_.spread(belief).cov ? repeats + 1 : 0;
    if (repeats < 2) {
      step_risk = std::max(obstacle_risk(spot, next.belief),
                           swept_risk_.over_step(spot, spot, beliefs_.spread(belief), spread));
      is_goal_checked = false;
    }
    const bool settled = next.belief == belief && step >= beliefs_.beacons_settled();
    const bool checks_goal = !is_goal_checked && (step >= goal_checked_from || settled);
    is_goal_checked = is_goal_checked || checks_goal;
    if ((checks_goal && !world_->in_goal(*agent_, spot, spread)) || !(step_risk <= world_->budget.step) ||
        (step > give_up && beliefs_.depend_on_path())) {
      validation.expiry = step - 1;
      return true;
    }
    segment_.spreads.push_back(&spread);
    segment_.step_risks.push_back(step_risk);
    if (record_ != nullptr) record_->push_back(next);
    if (settled) return true;
    belief = next.belief;
  }
}

bool MotionValidator::violates(const Constraint& constraint, const BeliefSegment& segment, int step) const {
  const Track& other = *constraint.other;
  return world_->pairs.over_step(segment.position(step - 1) - other.position(step - 1),
                                 segment.position(step) - other.position(step), spreads_over(segment, step),
                                 spreads_over(other, step),
                                 segment.radius + other.radius) > constraint.allowance;
}

/// The last step at which the segment breaks a constraint: kNever if it goes on doing so, -1 if it never
/// does.
int MotionValidator::last_violation(const BeliefSegment& segment) const {
  int violation = -1;
  for (const Constraint& constraint : constraints_) {
    const Track& other = *constraint.other;
    const int first = std::max(constraint.first, segment.origin + 1);
    const int steady =
        segment.parked ? std::max({first, segment.settled(), other.settled()}) : segment.settled();
    for (int step = std::min(constraint.last, steady); step >= std::max(first, violation + 1); --step) {
      if (violates(constraint, segment, step))
        violation = segment.parked && step == steady ? constraint.last : step;
    }
  }
  return violation;
}

bool MotionValidator::over_share(const BeliefSegment& segment, const Encounter& met) const {
  return world_->options.checker.allocation == Allocation::adaptive &&
         met.risk >
             reservations_->adaptive_share(segment.position(met.step), agent_->index, met.slot, met.step);
}

bool MotionValidator::check_others(int first, int last, Validation& validation) {
  if (first > last) return true;
  // The index is asked with one box for all the steps, which for a long motion would hold the whole team.
  constexpr int kStepsAtOnce = 32;
  for (; last != kNever && last - first >= kStepsAtOnce; first += kStepsAtOnce) {
    if (!check_others(first, first + kStepsAtOnce - 1, validation)) return false;
  }
  const bool has_traffic = reservations_->slots() > reservations_->robots();
  if (has_traffic && fixed_risks_.empty()) fixed_risks_ = segment_.step_risks;
  int neighbour = -1;
  double remaining = 1;
  return reservations_->encounters(segment_, first, last, [&](const Encounter& met) {
    charge(segment_.step_risks, segment_.origin, met, segment_.parked);
    if (met.slot >= reservations_->robots()) {
      charge(fixed_risks_, segment_.origin, met, segment_.parked);
      return !over_share(segment_, met);
    }
    if (world_->budget.has_mission()) {
      if (std::exchange(neighbour, met.slot) != met.slot) {
        remaining = world_->budget.mission - reservations_->total(met.slot, likely_horizon());
      }
      const int steps = met.lasting ? std::max(1, likely_horizon() - met.step + 1) : 1;
      validation.imposed_risk += steps * met.risk / std::max(remaining, 0.01 * world_->budget.mission);
    }
    if (!reservations_->exceeds_budget(met) && !over_share(segment_, met)) return true;
    ++validation.conflicts;
    return !request_->strict;
  });
}

/// Sums the risks, and counts the steps at which they are over the budget.
bool MotionValidator::sum_risks(Validation& validation) {
  const double budget = world_->budget.step;
  if (std::ranges::any_of(fixed_risks_, [&](double step_risk) { return step_risk > budget; })) return false;
  const int listed = static_cast<int>(segment_.step_risks.size()) - 1;
  const int moving = static_cast<int>(segment_.positions.size()) - 1;
  const int counted = segment_.parked ? std::max(moving, likely_horizon() - segment_.origin) : moving;
  for (int i = 1; i <= listed; ++i) {
    validation.conflicts += segment_.step_risks[i] > budget ? 1 : 0;
    if (i <= counted)
      validation.risk += std::min(segment_.step_risks[i], budget) * (i <= moving ? 1 : world_->parking_share);
  }
  validation.risk +=
      world_->parking_share * std::max(0, counted - listed) * std::min(segment_.step_risks.back(), budget);
  if (validation.conflicts > 0 && request_->strict) return false;
  validation.start_zone_steps = request_->starts->steps_within(*agent_, segment_.positions, segment_.origin,
                                                               *reservations_, request_->group);
  return true;
}

int MotionValidator::likely_horizon() const {
  return std::max(reservations_->horizon(), world_->expected_horizon);
}

void MotionValidator::stand_at(const Vec3& spot, int origin) {
  const Spread& typical = agent_->type->typical;
  segment_.origin = origin;
  segment_.parked = true;
  segment_.positions.assign(1, spot);
  segment_.spreads.assign(1, &typical);
  segment_.step_risks.assign(1, world_->checker.obstacles(spot, typical, segment_.radius));
}

std::vector<MotionValidator::Interval> MotionValidator::safe_intervals(const Vec3& spot) {
  stand_at(spot, 0);
  reservations_->encounters(segment_, 1, kNever, [&](Encounter met) {
    if (reservations_->exceeds_budget(met) || over_share(segment_, met)) met.risk = 1;
    charge(segment_.step_risks, 0, met, true);
    return true;
  });
  for (const Constraint& constraint : constraints_) {
    const int steady = std::max(constraint.first, constraint.other->settled() + 1);
    for (int step = std::max(constraint.first, 1);
         step <= (constraint.last < kNever ? constraint.last : steady); ++step) {
      if (violates(constraint, segment_, step))
        charge(segment_.step_risks, 0, {0, step, 1, step == steady && constraint.last >= kNever}, true);
    }
  }
  const int listed = static_cast<int>(segment_.step_risks.size());
  work_ += 16 + std::max(listed, reservations_->horizon()) / 16;
  std::vector<Interval> intervals;
  for (int step = 0; step < listed; ++step) {
    if (segment_.step_risks[step] > world_->budget.step) continue;
    if (intervals.empty() || intervals.back().last < step - 1) intervals.push_back({step, step});
    intervals.back().last = step + 1 < listed ? step : kNever;
  }
  return intervals;
}

int MotionValidator::free_from(const Vec3& spot) {
  stand_at(spot, std::max(0, agent_->least_steps - 1));
  int last = last_violation(segment_);
  reservations_->encounters(segment_, segment_.origin + 1, kNever, [&](const Encounter& met) {
    charge(segment_.step_risks, segment_.origin, met, true);
    if (reservations_->exceeds_budget(met) || over_share(segment_, met))
      last = std::max(last, met.lasting ? kNever : met.step);
    return last < kNever;
  });
  if (last >= kNever || segment_.step_risks.back() > world_->budget.step) return kNever;
  for (int i = 1; i < std::ssize(segment_.step_risks); ++i) {
    if (segment_.step_risks[i] > world_->budget.step) last = std::max(last, segment_.origin + i);
  }
  return last + 1;
}

int MotionValidator::static_from() const {
  int static_step = std::max(reservations_->horizon(), beliefs_.beacons_settled());
  if (!beliefs_.depend_on_path())
    static_step = std::max(static_step, static_cast<int>(agent_->type->table->size()));
  for (const Constraint& constraint : constraints_) {
    static_step =
        std::max(static_step, constraint.last < kNever ? constraint.last : constraint.other->settled());
  }
  return static_step + 1;
}

int MotionValidator::belief_after(std::span<const Vec3> positions) {
  int belief = 0;
  for (int step = 1; step < std::ssize(positions); ++step)
    belief = beliefs_.next(belief, positions[step], step).belief;
  return belief;
}

PathPtr MotionValidator::path(const Motion& motion) {
  std::vector<Beliefs::Step> steps;
  Validation validation;
  record_ = beliefs_.depend_on_path() ? &steps : nullptr;
  const bool holds = follow(motion.positions, 0, true, validation) && hold(validation);
  record_ = nullptr;
  if (!holds) return nullptr;

  auto path = std::make_shared<Path>();
  path->robot = agent_->index;
  path->track = {segment_.radius, motion.positions, agent_->type->table, segment_.step_risks,
                 validation.expiry};
  path->track.is_escorted = !beliefs_.beacons().empty();
  double longest = 0;
  for (int step = 1; step <= motion.steps(); ++step)
    longest = std::max(longest, (motion.positions[step] - motion.positions[step - 1]).squaredNorm());
  path->track.longest_stride = std::sqrt(longest);
  path->trajectory = agent_->dynamics().trajectory(*agent_->robot, motion);
  path->cost = motion.steps() * world_->problem.dt;
  if (!beliefs_.depend_on_path()) return path;
  std::vector<Spread> spreads = {beliefs_.spread(0)};
  for (const Beliefs::Step& next : steps) {
    const int step = static_cast<int>(spreads.size());
    if (next.source == Beliefs::kOwnFix) path->trajectory.fixes.push_back(step);
    if (next.source >= 0) path->links.push_back({step, agent_->index, next.source});
    spreads.push_back(beliefs_.spread(next.belief));
  }
  path->track.spreads = std::make_shared<const std::vector<Spread>>(std::move(spreads));
  return path;
}

}  // namespace ccmrmp
