#pragma once

#include <optional>
#include <span>
#include <vector>

#include "ccmrmp/search/assignment.hpp"
#include "ccmrmp/search/beliefs.hpp"
#include "ccmrmp/search/graze_risk.hpp"
#include "ccmrmp/search/stretch.hpp"

namespace ccmrmp {

struct Verdict {
  /// It keeps clear of obstacles and traffic, obeys the constraints and, if they are strict, has no clash.
  bool valid = false;
  bool hits_obstacle = false;  ///< it is not valid for that reason, whatever the others do
  int belief = 0;              ///< at the end of the motion
  int clashes = 0;             ///< steps at which it overdraws itself or a robot of the ledger
  double risk = 0;  ///< summed over its steps; if parked, a share of that up to the team's likely last step
  double own_risk = 0;  ///< the part of it that obstacles make while it moves
  double imposed = 0;   ///< under p_mission, the shares of others' remaining budgets that it takes, summed
  double crowding = 0;  ///< steps spent on top of robots that have no path yet and cannot have left
  int expiry = kNever;  ///< if parked, the last step at which that is still good

  explicit operator bool() const { return valid; }
};

/// Judges one robot's motions for one search. It allocates only while its buffers grow.
class Screen {
 public:
  /// `assignment` and `agent` must outlive it.
  Screen(const Assignment& assignment, const Agent& agent, std::vector<Beacon> beacons = {});

  /// Judges moving through `positions`, the first of which it holds at `step` with `belief`.
  /// `swept` says that the body is known to clear the obstacles between them.
  Verdict move(std::span<const Vec3> positions, int step, int belief, bool swept = false);
  /// The same, followed by staying in the goal at the last position until everyone else has arrived.
  Verdict finish(std::span<const Vec3> positions, int step, int belief, bool swept = false);
  /// Judges, against the others alone, a stretch whose beliefs and own risks were found elsewhere.
  Verdict meet(const Stretch& stretch);
  /// The steps last judged, if they were valid.
  [[nodiscard]] const Stretch& stretch() const { return stretch_; }

  /// Whether a path with these sums of its verdicts keeps within p_mission. If not, that is a clash.
  [[nodiscard]] bool within_mission(double risk, double imposed) const {
    return risk <= world_->budget.mission && imposed <= 1;
  }
  /// The first step from which parking at `spot` with the typical covariance has no clash; or kNever.
  int free_from(const Vec3& spot);
  struct Interval {
    int first, last;  ///< steps; `last` may be kNever
  };
  /// The intervals in which standing at `spot` with the typical covariance has no clash.
  std::vector<Interval> safe_intervals(const Vec3& spot);
  /// The steps of motion that it has judged. Searches limit that, so that the clock has no say in a plan.
  [[nodiscard]] long work() const { return work_; }
  /// The step after which time changes nothing in its verdicts.
  [[nodiscard]] int quiet_from() const;

  /// Its belief at the end of these positions, the first of which is its start.
  int belief_after(std::span<const Vec3> positions);
  /// The path of a whole motion from the robot's start, whose end `finish` has accepted. Null in the
  /// rare case that rounding in the replay tips a verdict.
  PathPtr path(const Motion& motion);

  [[nodiscard]] const Agent& agent() const { return *agent_; }
  [[nodiscard]] const Beliefs& beliefs() const { return beliefs_; }

 private:
  double obstacle_risk(const Vec3& position, int belief);

  bool follow(std::span<const Vec3> positions, int step, bool swept, Verdict& verdict);
  bool hold(Verdict& verdict);
  void stand_at(const Vec3& spot, int origin);
  bool meet_others(int first, int last, Verdict& verdict);
  [[nodiscard]] bool breaches(const Constraint& constraint, const Stretch& stretch, int step) const;
  [[nodiscard]] int last_breach(const Stretch& stretch) const;
  [[nodiscard]] bool over_share(const Stretch& stretch, const Encounter& met) const;
  bool tally(Verdict& verdict);
  [[nodiscard]] int likely_horizon() const;

  const Assignment* assignment_;
  const World* world_;
  const Ledger* ledger_;
  const Agent* agent_;
  Beliefs beliefs_;
  std::vector<Constraint> constraints_;
  std::vector<std::pair<std::uint64_t, double>> recent_risks_;  ///< of obstacles, by a hash of the question
  Shortlist near_;
  GrazeRisk grazes_;
  Stretch stretch_;
  long work_ = 0;
  std::vector<double> unavoidable_;  ///< the part of the loads that comes from no teammate
  std::vector<Beliefs::Step>* record_ = nullptr;
};

}  // namespace ccmrmp
