#pragma once

#include <span>
#include <vector>

#include "ccmrmp/risk/budget.hpp"
#include "ccmrmp/risk/pair_risk.hpp"
#include "ccmrmp/search/reservations/density.hpp"
#include "ccmrmp/search/reservations/motion_index.hpp"

namespace ccmrmp {

/// A pair's risk at one step, as seen from one of the two.
struct Encounter {
  int slot;  ///< the other's
  int step;
  double risk;
  bool lasting;  ///< both are parked and settled: it recurs at every later step
};

struct TrackEnd {
  Vec3 position;
  float radius;
  int arrival;
};

/// A reservation table (Silver 2005) for risks: where each robot is at each step, and how much of its budget
/// each robot has spent at each step (the left side of equation 6a in Theurkauf et al. 2024). Slots 0 ..
/// robots() - 1 are the team; the rest are traffic, which has no budget. Any number of threads may read while
/// none writes.
class ReservationTable {
 public:
  ReservationTable(const Problem& problem, const PairRisk& pairs, const Budget& budget, double reach,
                   double stride);

  /// Gives the slot this track, or none.
  void set(int slot, TrackPtr track);
  /// Gives an empty slot the track, unless that takes it or a neighbour over the budget. `known` are its
  /// encounters as listed earlier, perhaps by another thread, and `newer` all the slots that have been filled
  /// since.
  bool try_add(int slot, TrackPtr track, std::span<const Encounter> known, std::span<const int> newer);

  [[nodiscard]] int robots() const { return robots_; }
  [[nodiscard]] int slots() const { return static_cast<int>(by_slot_.size()); }
  [[nodiscard]] const TrackPtr& track(int slot) const { return by_slot_[slot].track; }
  [[nodiscard]] const Budget& budget() const { return budget_; }
  [[nodiscard]] const Density& density() const { return density_; }
  [[nodiscard]] double widest_body() const { return widest_body_; }
  /// The plan's last step as it stands, and the first binding expiry.
  [[nodiscard]] int horizon() const { return horizon_; }
  [[nodiscard]] int expiry() const { return expiry_; }

  /// A robot's risk at each step; the last holds for ever.
  [[nodiscard]] const std::vector<double>& step_risks(int robot) const { return by_slot_[robot].step_risks; }
  /// Their sum over steps 1 .. `last`, which is at or after the robot's arrival.
  [[nodiscard]] double total(int robot, int last) const;
  /// Whether the encounter would take the other robot over its budget.
  [[nodiscard]] bool exceeds_budget(const Encounter& encounter) const;
  /// Grows whenever the robot's risks change.
  [[nodiscard]] long version(int robot) const { return by_slot_[robot].version; }

  /// Under adaptive allocation, the most that a robot at `position`, which has slot `own` or none yet, and
  /// the one in `other` may risk with each other.
  [[nodiscard]] double adaptive_share(const Vec3& position, int own, int other, int step) const;

  /// Calls visit(Encounter) for every track and step in [first, last] that puts `mover` at risk, until it
  /// returns false. `mover` is like a Track; pass `last` = kNever only where it is parked from first - 1 on.
  template <class Mover, class Visit>
  bool encounters(const Mover& mover, int first, int last, Visit&& visit) const {
    const int changing = last == kNever ? std::max(first, mover.settled()) : last;
    Vec3 low = mover.position(first - 1);
    Vec3 high = low;
    double variance = mover.spread(first - 1).variance;
    for (int step = first; step <= changing; ++step) {
      low = low.cwiseMin(mover.position(step));
      high = high.cwiseMax(mover.position(step));
      variance = std::max(variance, mover.spread(step).variance);
    }
    const double reach = reach_of(mover.radius, variance);
    return index_.near(low.array() - reach, high.array() + reach, first, last,
                       [&](int slot, int from, int to) { return meet(mover, slot, from, to, reach, visit); });
  }

  /// Calls visit(TrackEnd) for the tracks that end in the box.
  template <class Visit>
  void for_each_parked(const Vec3& low, const Vec3& high, Visit&& visit) const {
    index_.near(low, high, kNever, kNever, [&](int slot, int /*from*/, int /*to*/) {
      visit(ends_[slot]);
      return true;
    });
  }

  /// All encounters of a whole track with the slots other than `own`.
  void list_encounters(const Track& track, int own, std::vector<Encounter>& found) const;

 private:
  struct Reservation {
    // Copied from the track, to spare the innermost loop two cache misses.
    const Vec3* positions = nullptr;
    const Spread* spreads = nullptr;
    int arrival = 0, last_spread = 0;
    double radius = 0;

    std::vector<double> step_risks;
    TrackPtr track;
    long version = 0;
  };

  /// Beyond this distance no track puts such a robot at risk.
  [[nodiscard]] double reach_of(double radius, double variance) const {
    return pairs_->checker().pair_reach(variance + widest_variance_, radius + widest_body_);
  }

  /// As `encounters`, with one slot's track. `to` is kNever only where both are parked from `from` - 1 on.
  template <class Mover, class Visit>
  bool meet(const Mover& mover, int slot, int from, int to, double reach, Visit& visit) const {
    const Reservation& reservation = by_slot_[slot];
    const Vec3* const own = mover.positions.data();
    const int own_last = static_cast<int>(mover.positions.size()) - 1;
    const auto offset_at = [&](int step) -> Vec3 {
      return own[std::min(step - mover.origin, own_last)] -
             reservation.positions[std::min(step, reservation.arrival)];
    };
    const double contact = mover.radius + reservation.radius;
    const int end =
        to == kNever ? std::max({from, mover.settled() + 1, reservation.track->settled() + 1}) : to;
    Vec3 before = offset_at(from - 1);
    double risk = 0;
    for (int step = from, repeats = 0; step <= end; ++step) {
      const Vec3 offset = offset_at(step);
      if (std::min(offset.squaredNorm(), before.squaredNorm()) - (offset - before).squaredNorm() / 4 <
          reach * reach) {
        const StepSpreads theirs{reservation.spreads[std::min(step - 1, reservation.last_spread)],
                                 reservation.spreads[std::min(step, reservation.last_spread)]};
        const StepSpreads ours = spreads_over(mover, step);
        // Parked robots whose covariances change seldom run the same risk for many steps.
        const bool same =
            to == kNever && ours.before.cov == ours.after.cov && theirs.before.cov == theirs.after.cov;
        repeats = same ? repeats + 1 : 0;
        if (repeats < 2) risk = pairs_->over_step(before, offset, ours, theirs, contact);
        if (risk > 0 && !visit(Encounter{slot, step, risk, to == kNever && step == end})) return false;
      }
      before = offset;
    }
    return true;
  }

  void list_encounters_with(const Track& track, std::span<const int> slots);
  void add(int slot, TrackPtr track);
  void remove(int slot);
  void charge(int slot, const Encounter& encounter, double sign);
  [[nodiscard]] bool is_within_budget(int robot) const;

  const PairRisk* pairs_;
  Budget budget_;
  int robots_;
  std::vector<Reservation> by_slot_;
  std::vector<TrackEnd> ends_;  ///< by slot; side by side, since searches read them by the thousand
  MotionIndex index_;
  Density density_;
  double widest_variance_ = 0, widest_body_ = 0;
  int traffic_horizon_, horizon_, expiry_ = kNever;
  std::vector<Encounter> found_;
};

}  // namespace ccmrmp
