#include "ccmrmp/certificate/motion_rules.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>
#include <numbers>

#include "ccmrmp/base/invalid_input.hpp"

namespace ccmrmp {
namespace {

constexpr double kRelative = 1e-9;
constexpr double kRounding = 8 * std::numeric_limits<double>::epsilon();

/// The range of each column of a trajectory.
struct Ranges {
  explicit Ranges(const Rows& rows) {
    for (Eigen::Index column = 0; column < rows.cols() && rows.rows() > 0; ++column) {
      double least = rows(0, column), most = least;
      for (Eigen::Index row = 1; row < rows.rows(); ++row) {
        least = std::min(least, rows(row, column));
        most = std::max(most, rows(row, column));
      }
      low[column] = least;
      high[column] = most;
    }
  }
  [[nodiscard]] double size(int column) const { return std::max(-low[column], high[column]); }

  std::array<double, kMaxStates> low{}, high{};
};

double turn(double angle) { return std::abs(std::remainder(angle, 2 * std::numbers::pi)); }

class Inspection {
 public:
  Inspection(const Problem& problem, const Robot& robot, const Trajectory& path)
      : problem_(problem),
        robot_(robot),
        model_(*robot.model),
        path_(path),
        steps_(static_cast<int>(path.controls.rows())),
        states_(path.states),
        controls_(path.controls) {
    for (int axis = 0; axis < model_.dim; ++axis) blur_ = std::max(blur_, kRounding * states_.size(axis));
    for (int i = 0; i < model_.states(); ++i) {
      double change = i < model_.dim ? robot.radius : states_.size(i);
      for (int j = 0; j < model_.states(); ++j) {
        change += std::abs(model_.A(i, j) - (i == j ? 1 : 0)) * states_.size(j);
      }
      for (int j = 0; j < model_.inputs(); ++j) change += std::abs(model_.B(i, j)) * controls_.size(j);
      double& tolerance = i < model_.dim ? position_tolerance_ : other_tolerance_;
      tolerance = std::max(tolerance, kRelative * change + (i < model_.dim ? blur_ : blur_ / problem.dt));
    }
  }

  std::vector<std::string> faults() && {
    check_start();
    check_dynamics();
    check_rest();
    check_bounds();
    check_limits();
    if (model_.gain_is_given && !path_.gain.isApprox(model_.gain, kRelative)) {
      fault("does not use the gain that the problem gives it");
    }
    return std::move(faults_);
  }

 private:
  template <class... Parts>
  void fault(const Parts&... parts) {
    faults_.push_back(message("robot '", robot_.name, "' ", parts...));
  }
  [[nodiscard]] double tolerance(int i) const {
    return i < model_.dim ? position_tolerance_ : other_tolerance_;
  }

  void check_start() {
    for (int i = 0; i < model_.states(); ++i) {
      const double error = std::abs(path_.states(0, i) - robot_.start[i]);
      if (error > tolerance(i)) return fault("does not begin at its start: entry ", i, " is off by ", error);
    }
  }

  void check_dynamics() {
    struct Term {
      const double* column;
      Eigen::Index stride;
      double factor;
    };
    std::array<Term, 2UL * kMaxStates> terms;
    for (int i = 0; i < model_.states() && steps_ > 0; ++i) {
      int count = 0;
      for (int j = 0; j < model_.states(); ++j) {
        if (model_.A(i, j) != 0) terms[count++] = {&path_.states(0, j), model_.states(), model_.A(i, j)};
      }
      for (int j = 0; j < model_.inputs(); ++j) {
        if (model_.B(i, j) != 0) terms[count++] = {&path_.controls(0, j), model_.inputs(), model_.B(i, j)};
      }
      const double allowed = tolerance(i);
      for (int step = 0; step < steps_; ++step) {
        double error = -path_.states(step + 1, i);
        for (int t = 0; t < count; ++t) error += terms[t].factor * terms[t].column[step * terms[t].stride];
        if (std::abs(error) > allowed) {
          return fault("has a state at step ", step + 1, " that does not follow from its control: entry ", i,
                       " is off by ", std::abs(error));
        }
      }
    }
  }

  void check_rest() {
    for (int i = 0; i < model_.states(); ++i) {
      const double drift = std::abs(model_.A.row(i).dot(path_.states.row(steps_)) - path_.states(steps_, i));
      if (drift > tolerance(i))
        return fault("does not end at rest: entry ", i, " drifts by ", drift, " a step");
    }
  }

  void check_bounds() {
    const Workspace& workspace = problem_.workspace;
    for (int axis = 0; axis < model_.dim; ++axis) {
      const double excess =
          std::max(workspace.low[axis] - states_.low[axis], states_.high[axis] - workspace.high[axis]);
      if (excess > position_tolerance_) return fault("leaves the workspace by ", excess, " on axis ", axis);
    }
  }

  /// `order` is how often the quantity is a position's derivative, which magnifies its rounding error.
  [[nodiscard]] double stretched(double limit, int order) const {
    return limit * (1 + kRelative) + blur_ / (order == 1 ? problem_.dt : problem_.dt * problem_.dt);
  }

  void check_column(const char* name, double limit, int order, const Rows& rows, const Ranges& ranges,
                    int j) {
    const double allowed = stretched(limit, order);
    if (ranges.size(j) <= allowed) return;
    int step = 0;
    while (std::abs(rows(step, j)) <= allowed) ++step;
    fault("exceeds ", name, " ", limit, " by ", std::abs(rows(step, j)) - limit, " at step ", step);
  }

  void check_limits() {
    if (robot_.kind == ModelKind::unicycle) return check_unicycle();
    for (int j = 0; j < model_.inputs(); ++j) {
      if (robot_.kind == ModelKind::linear) {
        check_column("max_control", robot_.max_control[j], 1, path_.controls, controls_, j);
      } else if (robot_.kind == ModelKind::single_integrator) {
        check_column("max_speed", robot_.max_speed, 1, path_.controls, controls_, j);
      } else {
        check_column("max_speed", robot_.max_speed, 1, path_.states, states_, model_.dim + j);
        check_column("max_accel", robot_.max_accel, 2, path_.controls, controls_, j);
      }
    }
  }

  void check_unicycle() {
    const double dt = problem_.dt, most_speed = stretched(robot_.max_speed, 1);
    const double most_change = stretched(robot_.max_accel, 2) * dt;
    const double most_turn = robot_.max_turn_rate * dt + kRelative;
    double heading = path_.headings.front(), before = 0;
    if (turn(heading - robot_.heading) > kRelative) {
      fault("begins with heading ", heading, ", but its start has ", robot_.heading);
    }
    Eigen::Vector2d forward(std::cos(heading), std::sin(heading));
    for (int step = 0; step <= steps_; ++step) {
      if (const double next = path_.headings[step]; next != heading) {
        if (std::abs(next - heading) > most_turn && turn(next - heading) > most_turn) {
          return fault("exceeds max_turn_rate ", robot_.max_turn_rate, " by ",
                       turn(next - heading) / dt - robot_.max_turn_rate, " at step ", step - 1);
        }
        heading = next;
        forward = {std::cos(heading), std::sin(heading)};
      }
      const Eigen::Vector2d velocity(path_.states(step, 2), path_.states(step, 3));
      const double speed = velocity.norm();
      if ((velocity - speed * forward).cwiseAbs().maxCoeff() > 2 * other_tolerance_) {
        return fault("does not move along its heading at step ", step);
      }
      if (speed > most_speed) {
        return fault("exceeds max_speed ", robot_.max_speed, " by ", speed - robot_.max_speed, " at step ",
                     step);
      }
      if (step > 0 && std::abs(speed - before) > most_change) {
        return fault("exceeds max_accel ", robot_.max_accel, " by ",
                     std::abs(speed - before) / dt - robot_.max_accel, " at step ", step - 1);
      }
      before = speed;
    }
  }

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

}  // namespace

std::vector<std::string> motion_faults(const Problem& problem, const Robot& robot, const Trajectory& path) {
  return Inspection(problem, robot, path).faults();
}

}  // namespace ccmrmp
