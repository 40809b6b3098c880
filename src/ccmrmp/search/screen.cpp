#include "ccmrmp/search/screen.hpp"

#include <bit>
#include <utility>

#include "ccmrmp/search/starts.hpp"
#include "ccmrmp/search/sweep.hpp"

namespace ccmrmp {
namespace {

/// Adds an encounter to per-step loads that begin at `origin` and whose last entry holds for ever.
void charge(std::vector<double>& loads, int origin, const Encounter& met, bool parked) {
  const int index = met.step - origin;
  if (parked && index + 2 > std::ssize(loads)) loads.resize(index + 2, double{loads.back()});
  const auto end = met.lasting ? std::ssize(loads) : index + 1;
  for (int i = index; i < end; ++i) loads[i] += met.risk;
}

}  // namespace

Screen::Screen(const Assignment& assignment, const Agent& agent, std::vector<Beacon> beacons)
    : assignment_(&assignment),
      world_(assignment.world),
      ledger_(assignment.ledger),
      agent_(&agent),
      beliefs_(*world_, agent, std::move(beacons)),
      recent_risks_(std::bit_ceil(std::clamp(8U * agent.least_steps, 512U, 2048U))),
      near_(world_->obstacles),
      grazes_(*world_, agent.robot->radius) {
  stretch_.radius = agent.robot->radius;

  for (const Constraint& constraint : assignment.constraints) {
    if (constraint.robot == agent.index && constraint.other) constraints_.push_back(constraint);
  }
}

Verdict Screen::move(std::span<const Vec3> positions, int step, int belief, bool swept) {
  Verdict verdict{.belief = belief};
  verdict.hits_obstacle = !follow(positions, step, swept, verdict);
  verdict.valid = !verdict.hits_obstacle && last_breach(stretch_) < 0 &&
                  meet_others(step + 1, stretch_.settled(), verdict) && tally(verdict);
  return verdict;
}

Verdict Screen::finish(std::span<const Vec3> positions, int step, int belief, bool swept) {
  const int arrival = step + static_cast<int>(positions.size()) - 1;
  Verdict verdict{.belief = belief, .clashes = arrival > ledger_->expiry() ? 1 : 0};
  verdict.valid = follow(positions, step, swept, verdict) && hold(verdict) &&
                  verdict.expiry >= std::max(arrival, ledger_->horizon()) && last_breach(stretch_) < 0 &&
                  meet_others(step + 1, arrival, verdict) && meet_others(arrival + 1, kNever, verdict) &&
                  tally(verdict);
  return verdict;
}

Verdict Screen::meet(const Stretch& stretch) {
  stretch_ = stretch;
  unavoidable_.clear();
  const int arrival = stretch.origin + static_cast<int>(stretch.positions.size()) - 1;
  Verdict verdict{.clashes = arrival > ledger_->expiry() ? 1 : 0};
  verdict.valid = last_breach(stretch_) < 0 && meet_others(stretch.origin + 1, arrival, verdict) &&
                  (!stretch.parked || meet_others(arrival + 1, kNever, verdict)) && tally(verdict);
  return verdict;
}

/// A search in space and time asks about the same places again and again.
double Screen::obstacle_risk(const Vec3& position, int belief) {
  const auto bits = [&](int axis) { return std::bit_cast<std::uint64_t>(position[axis]); };
  const std::uint64_t key =
      scramble(scramble(bits(0)) + 3 * scramble(bits(1)) + 5 * scramble(bits(2)) + belief + 1);
  auto& [known, risk] = recent_risks_[key & (recent_risks_.size() - 1)];
  if (std::exchange(known, key) != key)
    risk = world_->checker.obstacles(position, beliefs_.spread(belief), stretch_.radius, &near_);
  return risk;
}

/// Fills the stretch with the robot's beliefs, and with the risks that it runs alone.
bool Screen::follow(std::span<const Vec3> positions, int step, bool swept, Verdict& verdict) {
  if (step + std::ssize(positions) > kMaxSteps) return false;
  work_ += std::ssize(positions);
  stretch_.origin = step;
  stretch_.parked = false;
  stretch_.positions.assign(positions.begin(), positions.end());
  stretch_.spreads.assign(1, &beliefs_.spread(verdict.belief));
  stretch_.loads.assign(1, 0.0);
  unavoidable_.clear();
  near_.expect(positions.back());
  double obstacles = 0;
  for (int i = 1; i < std::ssize(positions); ++i) {
    if (i % 64 == 0 && world_->is_out_of_time()) return false;
    const Beliefs::Step next = beliefs_.next(verdict.belief, positions[i], step + i);
    const Spread& spread = beliefs_.spread(next.belief);
    const bool moved = positions[i] != positions[i - 1];
    if (i == 1 || moved || next.belief != verdict.belief) {
      obstacles = obstacle_risk(positions[i], next.belief);
    }
    if (!(obstacles <= world_->budget.step)) return false;
    const double load = std::max(
        obstacles, grazes_.over_step(positions[i - 1], positions[i], *stretch_.spreads.back(), spread));
    if (!(load <= world_->budget.step)) return false;
    if (moved && !swept && !can_sweep(*world_, *agent_->robot, positions[i - 1], positions[i])) {
      return false;
    }
    verdict.belief = next.belief;
    verdict.own_risk += load;
    stretch_.spreads.push_back(&spread);
    stretch_.loads.push_back(load);
    if (record_ != nullptr) record_->push_back(next);
  }
  return true;
}

/// Continues the stretch in place until the belief settles or is no longer good enough.
bool Screen::hold(Verdict& verdict) {
  constexpr int kLongestUnsettled = 1000;
  const Vec3 spot = stretch_.positions.back();
  const int arrival = stretch_.settled();
  const int give_up = std::max(arrival, likely_horizon()) + kLongestUnsettled;
  // A robot whose covariance is still shrinking need only be sure of its goal at the team's last step.
  const int judged_from = std::max(arrival, ledger_->horizon());
  int belief = verdict.belief;
  if (arrival == judged_from && !world_->in_goal(*agent_, spot, beliefs_.spread(belief))) return false;
  stretch_.parked = true;
  double load = 0;
  std::optional<bool> in_goal;  // with the current covariance
  for (int step = arrival + 1, repeats = 0;; ++step) {
    if ((step - arrival) % 16 == 0 && world_->is_out_of_time()) return false;
    const Beliefs::Step next = beliefs_.next(belief, spot, step);
    const Spread& spread = beliefs_.spread(next.belief);
    repeats = spread.cov == beliefs_.spread(belief).cov ? repeats + 1 : 0;
    if (repeats < 2) {
      load = std::max(obstacle_risk(spot, next.belief),
                      grazes_.over_step(spot, spot, beliefs_.spread(belief), spread));
      in_goal.reset();
    }
    const bool settled = next.belief == belief && step >= beliefs_.beacons_settled();
    if (!in_goal && (step >= judged_from || settled)) in_goal = world_->in_goal(*agent_, spot, spread);
    if (!in_goal.value_or(true) || !(load <= world_->budget.step) ||
        (step > give_up && beliefs_.depend_on_path())) {
      verdict.expiry = step - 1;
      return true;
    }
    stretch_.spreads.push_back(&spread);
    stretch_.loads.push_back(load);
    if (record_ != nullptr) record_->push_back(next);
    if (settled) return true;
    belief = next.belief;
  }
}

bool Screen::breaches(const Constraint& constraint, const Stretch& stretch, int step) const {
  const Track& other = *constraint.other;
  return world_->pairs.over_step(stretch.position(step - 1) - other.position(step - 1),
                                 stretch.position(step) - other.position(step), spreads_over(stretch, step),
                                 spreads_over(other, step),
                                 stretch.radius + other.radius) > constraint.allowance;
}

/// The last step at which the stretch breaks a constraint: kNever if it goes on doing so, -1 if it never
/// does.
int Screen::last_breach(const Stretch& stretch) const {
  int breach = -1;
  for (const Constraint& constraint : constraints_) {
    const Track& other = *constraint.other;
    const int first = std::max(constraint.first, stretch.origin + 1);
    const int steady =
        stretch.parked ? std::max({first, stretch.settled(), other.settled()}) : stretch.settled();
    for (int step = std::min(constraint.last, steady); step >= std::max(first, breach + 1); --step) {
      if (breaches(constraint, stretch, step))
        breach = stretch.parked && step == steady ? constraint.last : step;
    }
  }
  return breach;
}

bool Screen::over_share(const Stretch& stretch, const Encounter& met) const {
  return world_->options.checker.allocation == Allocation::adaptive &&
         met.risk > ledger_->adaptive_share(stretch.position(met.step), agent_->index, met.slot, met.step);
}

bool Screen::meet_others(int first, int last, Verdict& verdict) {
  if (first > last) return true;
  // The index is asked with one box for all the steps, which for a long motion would hold the whole team.
  constexpr int kStepsAtOnce = 32;
  for (; last != kNever && last - first >= kStepsAtOnce; first += kStepsAtOnce) {
    if (!meet_others(first, first + kStepsAtOnce - 1, verdict)) return false;
  }
  const bool has_traffic = ledger_->slots() > ledger_->robots();
  if (has_traffic && unavoidable_.empty()) unavoidable_ = stretch_.loads;
  int neighbour = -1;
  double remaining = 1;
  return ledger_->encounters(stretch_, first, last, [&](const Encounter& met) {
    charge(stretch_.loads, stretch_.origin, met, stretch_.parked);
    if (met.slot >= ledger_->robots()) {
      charge(unavoidable_, stretch_.origin, met, stretch_.parked);
      return !over_share(stretch_, met);
    }
    if (world_->budget.has_mission()) {
      if (std::exchange(neighbour, met.slot) != met.slot) {
        remaining = world_->budget.mission - ledger_->total(met.slot, likely_horizon());
      }
      const int steps = met.lasting ? std::max(1, likely_horizon() - met.step + 1) : 1;
      verdict.imposed += steps * met.risk / std::max(remaining, 0.01 * world_->budget.mission);
    }
    if (!ledger_->overdraws(met) && !over_share(stretch_, met)) return true;
    ++verdict.clashes;
    return !assignment_->strict;
  });
}

/// Sums the loads, and counts the steps at which they are over the budget.
bool Screen::tally(Verdict& verdict) {
  const double budget = world_->budget.step;
  if (std::ranges::any_of(unavoidable_, [&](double load) { return load > budget; })) return false;
  const int listed = static_cast<int>(stretch_.loads.size()) - 1;
  const int moving = static_cast<int>(stretch_.positions.size()) - 1;
  const int counted = stretch_.parked ? std::max(moving, likely_horizon() - stretch_.origin) : moving;
  for (int i = 1; i <= listed; ++i) {
    verdict.clashes += stretch_.loads[i] > budget ? 1 : 0;
    if (i <= counted)
      verdict.risk += std::min(stretch_.loads[i], budget) * (i <= moving ? 1 : world_->parking_share);
  }
  verdict.risk +=
      world_->parking_share * std::max(0, counted - listed) * std::min(stretch_.loads.back(), budget);
  if (verdict.clashes > 0 && assignment_->strict) return false;
  verdict.crowding = assignment_->starts->crowding(*agent_, stretch_.positions, stretch_.origin, *ledger_,
                                                   assignment_->group);
  return true;
}

int Screen::likely_horizon() const { return std::max(ledger_->horizon(), world_->expected_horizon); }

void Screen::stand_at(const Vec3& spot, int origin) {
  const Spread& typical = agent_->breed->typical;
  stretch_.origin = origin;
  stretch_.parked = true;
  stretch_.positions.assign(1, spot);
  stretch_.spreads.assign(1, &typical);
  stretch_.loads.assign(1, world_->checker.obstacles(spot, typical, stretch_.radius));
}

std::vector<Screen::Interval> Screen::safe_intervals(const Vec3& spot) {
  stand_at(spot, 0);
  ledger_->encounters(stretch_, 1, kNever, [&](Encounter met) {
    if (ledger_->overdraws(met) || over_share(stretch_, met)) met.risk = 1;
    charge(stretch_.loads, 0, met, true);
    return true;
  });
  for (const Constraint& constraint : constraints_) {
    const int steady = std::max(constraint.first, constraint.other->settled() + 1);
    for (int step = std::max(constraint.first, 1);
         step <= (constraint.last < kNever ? constraint.last : steady); ++step) {
      if (breaches(constraint, stretch_, step))
        charge(stretch_.loads, 0, {0, step, 1, step == steady && constraint.last >= kNever}, true);
    }
  }
  const int listed = static_cast<int>(stretch_.loads.size());
  work_ += 16 + std::max(listed, ledger_->horizon()) / 16;
  std::vector<Interval> intervals;
  for (int step = 0; step < listed; ++step) {
    if (stretch_.loads[step] > world_->budget.step) continue;
    if (intervals.empty() || intervals.back().last < step - 1) intervals.push_back({step, step});
    intervals.back().last = step + 1 < listed ? step : kNever;
  }
  return intervals;
}

int Screen::free_from(const Vec3& spot) {
  stand_at(spot, std::max(0, agent_->least_steps - 1));
  int last = last_breach(stretch_);
  ledger_->encounters(stretch_, stretch_.origin + 1, kNever, [&](const Encounter& met) {
    charge(stretch_.loads, stretch_.origin, met, true);
    if (ledger_->overdraws(met) || over_share(stretch_, met))
      last = std::max(last, met.lasting ? kNever : met.step);
    return last < kNever;
  });
  if (last >= kNever || stretch_.loads.back() > world_->budget.step) return kNever;
  for (int i = 1; i < std::ssize(stretch_.loads); ++i) {
    if (stretch_.loads[i] > world_->budget.step) last = std::max(last, stretch_.origin + i);
  }
  return last + 1;
}

int Screen::quiet_from() const {
  int quiet = std::max(ledger_->horizon(), beliefs_.beacons_settled());
  if (!beliefs_.depend_on_path()) quiet = std::max(quiet, static_cast<int>(agent_->breed->table->size()));
  for (const Constraint& constraint : constraints_) {
    quiet = std::max(quiet, constraint.last < kNever ? constraint.last : constraint.other->settled());
  }
  return quiet + 1;
}

int Screen::belief_after(std::span<const Vec3> positions) {
  int belief = 0;
  for (int step = 1; step < std::ssize(positions); ++step)
    belief = beliefs_.next(belief, positions[step], step).belief;
  return belief;
}

PathPtr Screen::path(const Motion& motion) {
  std::vector<Beliefs::Step> steps;
  Verdict verdict;
  record_ = beliefs_.depend_on_path() ? &steps : nullptr;
  const bool holds = follow(motion.positions, 0, true, verdict) && hold(verdict);
  record_ = nullptr;
  if (!holds) return nullptr;

  auto path = std::make_shared<Path>();
  path->robot = agent_->index;
  path->track = {stretch_.radius, motion.positions, agent_->breed->table, stretch_.loads, verdict.expiry};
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
