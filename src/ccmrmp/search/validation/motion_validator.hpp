#pragma once

#include <optional>
#include <span>
#include <vector>

#include "ccmrmp/search/validation/belief_segment.hpp"
#include "ccmrmp/search/validation/beliefs.hpp"
#include "ccmrmp/search/validation/request.hpp"
#include "ccmrmp/search/validation/swept_risk.hpp"

namespace ccmrmp {

struct Validation {
  /// It keeps clear of obstacles and traffic, obeys the constraints and, if they are strict, has no conflict.
  bool valid = false;
  bool hits_obstacle = false;  ///< it is not valid for that reason, whatever the others do
  int belief = 0;              ///< at the end of the motion
  int conflicts = 0;           ///< steps at which it, or a robot that it meets, is over the budget
  double risk = 0;  ///< summed over its steps; if parked, a share of that up to the team's likely last step
  double own_risk = 0;  ///< the part of it that obstacles make while it moves
  double imposed_risk =
      0;  ///< under p_mission, the shares of others' remaining budgets that it takes, summed
  double start_zone_steps = 0;  ///< steps in the start zones of robots that have no path yet
  int expiry = kNever;          ///< if parked, the last step at which that is still good

  explicit operator bool() const { return valid; }
};

/// Validates one robot's motions for one search. It allocates only while its buffers grow.
class MotionValidator {
 public:
  /// `request` and `agent` must outlive it.
  MotionValidator(const Request& request, const Agent& agent, std::vector<Beacon> beacons = {});

  /// Validates moving through `positions`, the first of which it holds at `step` with `belief`.
  /// `swept` says that the body is known to clear the obstacles between them.
  Validation move(std::span<const Vec3> positions, int step, int belief, bool swept = false);
  /// The same, followed by staying in the goal at the last position until everyone else has arrived.
  Validation finish(std::span<const Vec3> positions, int step, int belief, bool swept = false);
  /// Validates, against the others alone, a segment whose beliefs and own risks were found elsewhere.
  Validation meet(const BeliefSegment& segment);
  /// The steps last validated, if they were valid.
  [[nodiscard]] const BeliefSegment& segment() const { return segment_; }

  /// Whether a path with these sums of its validations keeps within p_mission. If not, that is a conflict.
  [[nodiscard]] bool within_mission(double risk, double imposed_risk) const {
    return risk <= world_->budget.mission && imposed_risk <= 1;
  }
  /// The first step from which parking at `spot` with the typical covariance has no conflict; or kNever.
  int free_from(const Vec3& spot);
  struct Interval {
    int first, last;  ///< steps; `last` may be kNever
  };
  /// The intervals in which standing at `spot` with the typical covariance has no conflict.
  std::vector<Interval> safe_intervals(const Vec3& spot);
  /// The steps of motion that it has validated. Searches limit that, so that a plan does not depend on the
  /// clock.
  [[nodiscard]] long work() const { return work_; }
  /// The step after which time changes nothing in its validations.
  [[nodiscard]] int static_from() const;

  /// Its belief at the end of these positions, the first of which is its start.
  int belief_after(std::span<const Vec3> positions);
  /// The path of a whole motion from the robot's start, whose end `finish` has accepted. Null in the
  /// rare case that rounding makes the replay invalid.
  PathPtr path(const Motion& motion);

  [[nodiscard]] const Agent& agent() const { return *agent_; }
  [[nodiscard]] const Beliefs& beliefs() const { return beliefs_; }

 private:
  double obstacle_risk(const Vec3& position, int belief);

  bool follow(std::span<const Vec3> positions, int step, bool swept, Validation& validation);
  bool hold(Validation& validation);
  void stand_at(const Vec3& spot, int origin);
  bool check_others(int first, int last, Validation& validation);
  [[nodiscard]] bool violates(const Constraint& constraint, const BeliefSegment& segment, int step) const;
  [[nodiscard]] int last_violation(const BeliefSegment& segment) const;
  [[nodiscard]] bool over_share(const BeliefSegment& segment, const Encounter& met) const;
  bool sum_risks(Validation& validation);
  [[nodiscard]] int likely_horizon() const;

  const Request* request_;
  const World* world_;
  const ReservationTable* reservations_;
  const Agent* agent_;
  Beliefs beliefs_;
  std::vector<Constraint> constraints_;
  std::vector<std::pair<std::uint64_t, double>>
      recent_risks_;  ///< of obstacles, by a hash of the position and the belief
  Shortlist near_;
  SweptRisk swept_risk_;
  BeliefSegment segment_;
  long work_ = 0;
  std::vector<double> fixed_risks_;  ///< the part of the risks that comes from no teammate
  std::vector<Beliefs::Step>* record_ = nullptr;
};

}  // namespace ccmrmp
