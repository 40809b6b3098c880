// What runs on one robot: a Kalman filter, and the feedback u = ũ − K (x̂ − x̃) about its plan.
#pragma once

#include <optional>

#include "ccmrmp/belief/filter_model.hpp"
#include "ccmrmp/belief/plan.hpp"
#include "ccmrmp/belief/problem.hpp"

namespace ccmrmp {

/// Apply `command()` for one step, then call `advance` with what the sensor reads, and so on. Past the end
/// of its plan the robot holds its place. It does not serve a robot with links.
class Executor {
 public:
  /// `robot` must come from a valid problem with this `dt`. A unicycle is never told to turn faster than
  /// `most_turn_rate`. Throws InvalidInput if the trajectory does not fit the robot.
  Executor(Robot robot, Trajectory path, double dt, double most_turn_rate);

  /// The model's input; for a unicycle, the acceleration along its heading and the turn rate.
  [[nodiscard]] const Eigen::VectorXd& command() const { return command_; }
  /// Moves on by a step. A measurement at a step where the plan does not count on one is ignored, as the
  /// certificate assumes. A unicycle's `heading` is otherwise reckoned from its commands and its velocity.
  void advance(const std::optional<Eigen::VectorXd>& measurement, std::optional<double> heading = {});

  [[nodiscard]] int step() const { return step_; }
  [[nodiscard]] const Eigen::VectorXd& mean() const { return mean_; }
  [[nodiscard]] const Eigen::MatrixXd& covariance() const { return covariance_; }
  [[nodiscard]] double heading() const { return heading_; }
  /// The state nearest to `mean()` that is within the limits, and so may be the start of a new plan.
  [[nodiscard]] Eigen::VectorXd admissible_state() const;

 private:
  void correct(const Eigen::VectorXd& measurement, const Eigen::VectorXd& scale);
  void reckon_heading();
  void decide();
  void steer();
  [[nodiscard]] double speed_doubt() const;

  Robot robot_;
  Trajectory path_;
  double dt_, most_turn_rate_;
  FilterModel filter_;
  int step_ = 0;
  Eigen::VectorXd mean_, input_, command_;  ///< `input_` is what the command does to the linear model
  Eigen::MatrixXd covariance_;
  double heading_;
};

}  // namespace ccmrmp
