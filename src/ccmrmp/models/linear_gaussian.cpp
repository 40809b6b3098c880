#include "ccmrmp/models/linear_gaussian.hpp"

#include "ccmrmp/belief/position.hpp"
#include "ccmrmp/belief/require.hpp"
#include "ccmrmp/models/linear_controller.hpp"

namespace ccmrmp {

void LinearGaussianModel::validate(const Robot& robot, const Problem& problem) const {
  const int dim = problem.workspace.dim;
  require(robot.model != nullptr, "it has no model");
  require(!robot.wheeled && !robot.goal_heading,
          "only a differential_drive or a car has wheels or a goal heading");
  require(robot.start.size() == robot.model->states(), "start has ", robot.start.size(),
          " numbers, but the state has ", robot.model->states());
  require_positive("max_speed", robot.max_speed);
  require_positive("max_accel", robot.max_accel);
  require_positive("max_turn_rate", robot.max_turn_rate);
  if (order < 2) return;
  const Vec3 velocity = position_of(&robot.start[dim], dim);
  const double speed = has_heading ? velocity.norm() : velocity.cwiseAbs().maxCoeff();
  if (speed <= robot.max_speed * (1 + kStartSlack)) return;
  throw InvalidInput(message("start ", shown(robot.start, dim), " has velocity ", shown(velocity, dim),
                             ", but max_speed is ", robot.max_speed));
}

std::string LinearGaussianModel::misfit(const Robot& robot, const Trajectory& path) const {
  const LinearModel& model = *robot.model;
  if (path.states.cols() != model.states() ||
      (path.controls.rows() > 0 && path.controls.cols() != model.inputs())) {
    return message("has states of ", path.states.cols(), " and controls of ", path.controls.cols(),
                   " numbers, but its model has ", model.states(), " and ", model.inputs());
  }
  if (path.gain.rows() != model.inputs() || path.gain.cols() != model.states()) {
    return message("has a ", path.gain.rows(), " × ", path.gain.cols(), " gain, but its model needs ",
                   model.inputs(), " × ", model.states());
  }
  if (path.gain == model.gain) return {};
  const double radius = spectral_radius(model.A, model.B, path.gain);
  if (radius < kStable) return {};
  return message("has a gain that does not stabilise it: the spectral radius is ", radius);
}

std::vector<std::string> LinearGaussianModel::motion_faults(const Problem& problem, const Robot& robot,
                                                            const Trajectory& path) const {
  LinearMotionRules rules(problem, robot, path);
  rules.check_motion();
  check_limits(rules);
  rules.check_gain();
  return std::move(rules).faults();
}

std::unique_ptr<Controller> LinearGaussianModel::controller(const Robot& robot, Trajectory path,
                                                            double /*dt*/, double /*most_turn_rate*/) const {
  return std::make_unique<LinearController>(robot, std::move(path));
}

Eigen::VectorXd AcceleratedModel::input_limits(const Robot& robot) const {
  return Eigen::VectorXd::Constant(robot.model->inputs(), robot.max_accel);
}

void AcceleratedModel::scale_input_limits(Robot& robot, const Eigen::VectorXd& shares) const {
  robot.max_accel *= shares.minCoeff();
}

}  // namespace ccmrmp
