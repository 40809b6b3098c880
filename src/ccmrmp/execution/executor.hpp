// What runs on one robot: its model's estimator and tracking law, along its plan.
#pragma once

#include <memory>
#include <optional>
#include <string>

#include "ccmrmp/belief/plan.hpp"
#include "ccmrmp/belief/problem.hpp"
#include "ccmrmp/models/controller.hpp"

namespace ccmrmp {

/// Apply `command()` for one step, then call `advance` with what the sensor reads, and so on. Past the end
/// of its plan the robot holds its place. It does not serve a robot with links.
class Executor {
 public:
  /// `robot` must come from a valid problem with this `dt`. A unicycle is never told to turn faster than
  /// `most_turn_rate`. Throws InvalidInput if the trajectory does not fit the robot.
  Executor(const Robot& robot, Trajectory path, double dt, double most_turn_rate);

  /// The model's input; for a unicycle, the acceleration along its heading and the turn rate. That of a
  /// clipped or wheeled robot is within its limits.
  [[nodiscard]] Eigen::VectorXd command() const { return controller_->command(); }
  /// Moves on by a step. A measurement at a step where the plan does not count on one is ignored, as the
  /// certificate assumes. A unicycle's `heading` is otherwise reckoned from its commands and its velocity.
  void advance(const std::optional<Eigen::VectorXd>& measurement, std::optional<double> heading = {});

  [[nodiscard]] int step() const { return step_; }
  [[nodiscard]] Eigen::VectorXd mean() const { return controller_->mean(); }
  [[nodiscard]] Eigen::MatrixXd covariance() const { return controller_->covariance(); }
  [[nodiscard]] double heading() const { return controller_->heading(); }
  /// The state nearest to `mean()` that is within the limits, and so may be the start of a new plan.
  [[nodiscard]] Eigen::VectorXd admissible_state() const { return controller_->admissible_state(); }

 private:
  std::string name_;
  int step_ = 0;
  std::unique_ptr<Controller> controller_;
};

}  // namespace ccmrmp
