#pragma once

#include <algorithm>
#include <cstddef>
#include <limits>

namespace ccmrmp {

/// Tells a search, from its work and its progress, when to raise its heuristic's weight and when to give up.
/// Work is counted in moves validated, so that a plan does not depend on the clock.
class ExpansionBudget {
 public:
  ExpansionBudget() = default;
  ExpansionBudget(double longest_stall, double budget) : longest_stall_(longest_stall), budget_(budget) {}

  void spend() { ++work_; }
  /// Notes that a state with this estimate was reached; says if it is the nearest to the end so far.
  bool reach(float to_go) {
    if (to_go >= nearest_) return false;
    nearest_ = to_go;
    advanced_ = work_;
    return true;
  }

  [[nodiscard]] float nearest() const { return nearest_; }
  /// The work since the least cost-to-go last fell.
  [[nodiscard]] double stall() const { return work_ - advanced_; }

  [[nodiscard]] bool is_spent() const { return work_ >= budget_ || stall() >= longest_stall_; }
  /// True once for each `interval` of work without progress.
  bool is_time_to_raise_weight(double interval) {
    if (work_ <= std::max(advanced_, raised_) + interval) return false;
    raised_ = work_;
    return true;
  }

 private:
  double longest_stall_ = 0, budget_ = 0;
  double work_ = 0, advanced_ = 0, raised_ = 0;
  float nearest_ = std::numeric_limits<float>::infinity();
};

}  // namespace ccmrmp
