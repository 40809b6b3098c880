#pragma once

#include "ccmrmp/models/linear_motion_rules.hpp"
#include "ccmrmp/models/robot_model.hpp"

namespace ccmrmp {

/// The base of the models whose step and noise are a LinearModel. They add their limits and their steering.
class LinearGaussianModel : public RobotModel {
 public:
  using RobotModel::RobotModel;

  void validate(const Robot& robot, const Problem& problem) const override;
  [[nodiscard]] std::string misfit(const Robot& robot, const Trajectory& path) const override;
  [[nodiscard]] std::vector<std::string> motion_faults(const Problem& problem, const Robot& robot,
                                                       const Trajectory& path) const final;
  [[nodiscard]] std::unique_ptr<Controller> controller(const Robot& robot, Trajectory path, double dt,
                                                       double most_turn_rate) const override;

 protected:
  /// Reports to `rules` each limit that its trajectory exceeds.
  virtual void check_limits(LinearMotionRules& rules) const = 0;
};

/// One whose input is an acceleration along each axis, up to `max_accel`.
class AcceleratedModel : public LinearGaussianModel {
 public:
  using LinearGaussianModel::LinearGaussianModel;

  [[nodiscard]] Eigen::VectorXd input_limits(const Robot& robot) const override;
  void scale_input_limits(Robot& robot, const Eigen::VectorXd& shares) const override;
};

}  // namespace ccmrmp
