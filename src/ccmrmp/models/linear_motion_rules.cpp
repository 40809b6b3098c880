#include "ccmrmp/models/linear_motion_rules.hpp"

#include <cmath>
#include <limits>

namespace ccmrmp {

LinearMotionRules::Ranges::Ranges(const Rows& rows) {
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

LinearMotionRules::LinearMotionRules(const Problem& problem, const Robot& robot, const Trajectory& path)
    : problem_(problem),
      robot_(robot),
      model_(*robot.model),
      path_(path),
      steps_(static_cast<int>(path.controls.rows())),
      states_(path.states),
      controls_(path.controls) {
  constexpr double kRounding = 8 * std::numeric_limits<double>::epsilon();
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

void LinearMotionRules::check_motion() {
  check_start();
  check_dynamics();
  check_rest();
  check_bounds();
}

void LinearMotionRules::check_gain() {
  if (model_.gain_is_given && !path_.gain.isApprox(model_.gain, kRelative)) {
    fault("does not use the gain that the problem gives it");
  }
}

void LinearMotionRules::check_start() {
  for (int i = 0; i < model_.states(); ++i) {
    const double error = std::abs(path_.states(0, i) - robot_.start[i]);
    if (error > tolerance(i)) return fault("does not begin at its start: entry ", i, " is off by ", error);
  }
}

void LinearMotionRules::check_dynamics() {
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

void LinearMotionRules::check_rest() {
  for (int i = 0; i < model_.states(); ++i) {
    const double drift = std::abs(model_.A.row(i).dot(path_.states.row(steps_)) - path_.states(steps_, i));
    if (drift > tolerance(i))
      return fault("does not end at rest: entry ", i, " drifts by ", drift, " a step");
  }
}

void LinearMotionRules::check_bounds() {
  const Workspace& workspace = problem_.workspace;
  for (int axis = 0; axis < model_.dim; ++axis) {
    const double excess =
        std::max(workspace.low[axis] - states_.low[axis], states_.high[axis] - workspace.high[axis]);
    if (excess > position_tolerance_) return fault("leaves the workspace by ", excess, " on axis ", axis);
  }
}

double LinearMotionRules::stretched(double limit, int order) const {
  return limit * (1 + kRelative) + blur_ / (order == 1 ? problem_.dt : problem_.dt * problem_.dt);
}

void LinearMotionRules::check_control(const char* name, double limit, int order, int entry) {
  check_column(name, limit, order, path_.controls, controls_, entry);
}

void LinearMotionRules::check_state(const char* name, double limit, int order, int entry) {
  check_column(name, limit, order, path_.states, states_, entry);
}

void LinearMotionRules::check_column(const char* name, double limit, int order, const Rows& rows,
                                     const Ranges& ranges, int j) {
  const double allowed = stretched(limit, order);
  if (ranges.size(j) <= allowed) return;
  int step = 0;
  while (std::abs(rows(step, j)) <= allowed) ++step;
  fault("exceeds ", name, " ", limit, " by ", std::abs(rows(step, j)) - limit, " at step ", step);
}

}  // namespace ccmrmp
