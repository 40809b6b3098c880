// The motion rules that all linear models share, and the parts from which each builds the rules on its
// limits.
#pragma once

#include <algorithm>
#include <array>
#include <string>
#include <vector>

#include "ccmrmp/base/invalid_input.hpp"
#include "ccmrmp/belief/plan.hpp"
#include "ccmrmp/belief/problem.hpp"

namespace ccmrmp {

class LinearMotionRules {
 public:
  static constexpr double kRelative = 1e-9;

  /// Borrows its arguments. The trajectory must fit the robot (plan_fit.hpp).
  LinearMotionRules(const Problem& problem, const Robot& robot, const Trajectory& path);

  /// The start, each step, rest at the end, and the workspace's bounds.
  void check_motion();
  /// A gain that the problem gives must be the plan's.
  void check_gain();
  /// One entry of every control or state must be within ±`limit`. `order` is as for `stretched`.
  void check_control(const char* name, double limit, int order, int entry);
  void check_state(const char* name, double limit, int order, int entry);

  /// A limit with its tolerance. `order` is how often the quantity is a position's derivative, which
  /// magnifies its rounding error.
  [[nodiscard]] double stretched(double limit, int order) const;
  /// Of entry `i` of a state.
  [[nodiscard]] double tolerance(int i) const {
    return i < model_.dim ? position_tolerance_ : other_tolerance_;
  }

  template <class... Parts>
  void fault(const Parts&... parts) {
    faults_.push_back(message("robot '", robot_.name, "' ", parts...));
  }
  [[nodiscard]] std::vector<std::string> faults() && { return std::move(faults_); }

  [[nodiscard]] const Robot& robot() const { return robot_; }
  [[nodiscard]] const Trajectory& path() const { return path_; }
  [[nodiscard]] double dt() const { return problem_.dt; }

 private:
  /// The range of each column of a trajectory.
  struct Ranges {
    explicit Ranges(const Rows& rows);
    [[nodiscard]] double size(int column) const { return std::max(-low[column], high[column]); }

    std::array<double, kMaxStates> low{}, high{};
  };

  void check_start();
  void check_dynamics();
  void check_rest();
  void check_bounds();
  void check_column(const char* name, double limit, int order, const Rows& rows, const Ranges& ranges, int j);

  const Problem& problem_;
  const Robot& robot_;
  const LinearModel& model_;
  const Trajectory& path_;
  int steps_;
  Ranges states_, controls_;
  double blur_ = 0;  ///< the rounding error of a position
  double position_tolerance_ = 0, other_tolerance_ = 0;
  std::vector<std::string> faults_;
};

}  // namespace ccmrmp
