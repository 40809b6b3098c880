// All that differs from one kind of robot to another. Each kind is one file here, and a line in registry.cpp.
#pragma once

#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "ccmrmp/belief/plan.hpp"
#include "ccmrmp/belief/problem.hpp"

namespace ccmrmp {

class Controller;
class Dynamics;

/// What a search or a bound may assume of a model without knowing which it is.
struct ModelTraits {
  /// The input sets this derivative of the position: 1 for the velocity, 2 for the acceleration. The state
  /// then is the position and the derivatives below that one, and `max_speed` and `max_accel` limit them.
  /// Nothing else, such as drag, may act on it. 0 promises none of this.
  int order = 0;
  /// It moves only along a heading, and its limits hold along that heading instead of on each axis.
  bool has_heading = false;
};

class RobotModel : public ModelTraits {
 public:
  explicit RobotModel(ModelTraits traits) : ModelTraits(traits) {}
  virtual ~RobotModel() = default;

  /// Its step and noise, if they are linear and the same for every robot of this kind.
  [[nodiscard]] virtual std::optional<LinearModel> matrices(int /*dim*/, double /*dt*/) const { return {}; }

  /// Throws InvalidInput unless the robot's limits, noise and start suit this model.
  virtual void validate(const Robot& robot, const Problem& problem) const = 0;

  /// What is wrong with the shape of a trajectory, or the empty string. It has one more state than controls,
  /// and its numbers are finite.
  [[nodiscard]] virtual std::string misfit(const Robot& robot, const Trajectory& path) const = 0;

  /// The motion rules that a fitting trajectory breaks: start, step, limits, bounds, and rest at the end.
  /// The certificate relies on them, so they must call none of the steering code.
  ///
  /// Each rule is held to 1e-9 of its own quantity, plus the rounding error of the coordinates, so that
  /// neither the unit of length nor the origin matters.
  [[nodiscard]] virtual std::vector<std::string> motion_faults(const Problem& problem, const Robot& robot,
                                                               const Trajectory& path) const = 0;

  /// The estimator and tracking law that follow a fitting trajectory. `most_turn_rate` limits the commands
  /// of a model whose own limit binds only its plan.
  [[nodiscard]] virtual std::unique_ptr<Controller> controller(const Robot& robot, Trajectory path, double dt,
                                                               double most_turn_rate) const = 0;

  /// How the searches steer it. `scale` is a length at which it should be able to steer; `pace` slows it to
  /// a share of its speed.
  [[nodiscard]] virtual std::unique_ptr<Dynamics> steering(const Robot& robot, double dt, double scale,
                                                           double pace) const = 0;

  /// The greatest size of each input of its LinearModel; empty if it has none.
  [[nodiscard]] virtual Eigen::VectorXd input_limits(const Robot& /*robot*/) const { return {}; }
  /// Multiplies those limits by a share each. A model with one limit for all inputs takes the least.
  virtual void scale_input_limits(Robot& /*robot*/, const Eigen::VectorXd& /*shares*/) const {}
};

const RobotModel& model_of(ModelKind kind);
inline const RobotModel& model_of(const Robot& robot) { return model_of(robot.kind); }

/// The name in problem files, and its inverse, which throws InvalidInput for an unknown name.
std::string_view model_name(const Robot& robot);
ModelKind model_named(std::string_view name);

}  // namespace ccmrmp
