#pragma once

#include "ccmrmp/fleet/tuning.hpp"

namespace ccmrmp::fleet {

/// Keeps steps short. Work is counted, not timed, so that a seed repeats. A search cannot be split, so a step
/// may overdraw, and the next ones repay. Long steps are rationed by a token bucket. There is no limit before
/// the first step.
class WorkBudget {
 public:
  explicit WorkBudget(int robots) : per_step_(kFleet.work + kFleet.work_per_robot * robots) {}

  void begin_step() {
    if (spent_ > kFleet.long_step * per_step_) long_steps_ = std::max(0.0, long_steps_ - 1);
    long_steps_ = std::min(long_steps_ + kFleet.long_step_share, kFleet.saved_long_steps);
    credit_ = std::min(credit_, 0.0) + per_step_;
    spent_ = 0;
  }
  void spend(double work) {
    credit_ -= work;
    spent_ += work;
  }

  [[nodiscard]] bool has_credit() const { return credit_ > 0; }
  /// Whether this step has done so little that it may begin a search, or to smooth a route.
  [[nodiscard]] bool has_time() const { return spent_ < kFleet.early_in_step * per_step_; }
  [[nodiscard]] bool may_run_long() const { return long_steps_ >= 1; }

 private:
  double per_step_;
  double credit_ = wheeled::kInfinity, spent_ = -wheeled::kInfinity;
  double long_steps_ = kFleet.saved_long_steps;
};

}  // namespace ccmrmp::fleet
