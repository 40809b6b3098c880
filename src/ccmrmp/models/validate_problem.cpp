// The part of belief/validate.hpp that depends on the robots' models.
#include <set>
#include <utility>

#include "ccmrmp/belief/require.hpp"
#include "ccmrmp/models/robot_model.hpp"

namespace ccmrmp {
namespace {

/// A model that has matrices of its own steers by them, so the robot's must be the same.
void validate_matrices(const Robot& robot, const Problem& problem) {
  const LinearModel& model = *robot.model;
  validate(model);
  const int dim = problem.workspace.dim;
  require(model.dim == dim, "the model is ", model.dim, "D, but the workspace is ", dim, "D");
  const std::optional<LinearModel> usual = model_of(robot).matrices(dim, problem.dt);
  require(!usual || (model.states() == usual->states() && model.inputs() == usual->inputs() &&
                     model.A.isApprox(usual->A, 1e-14) && model.B.isApprox(usual->B, 1e-14)),
          "A and B are not those of its kind of model at dt = ", problem.dt, "; use the kind 'linear'");
}

void validate_robot(const Robot& robot, const Problem& problem) {
  const int dim = problem.workspace.dim;
  require(bounded(robot.start) && std::abs(robot.heading) <= kLargest, "start and heading must be finite");
  require_point("goal", robot.goal, dim);
  require_length("radius", robot.radius);
  require_positive("goal_radius", robot.goal_radius);
  if (robot.sensing) validate_shapes("sensing", *robot.sensing, dim);
  model_of(robot).validate(robot, problem);
}

}  // namespace

void validate(const Problem& problem) {
  require_positive("dt", problem.dt);
  require_probability("p_safe", problem.p_safe);
  if (problem.p_mission) require_probability("p_mission", *problem.p_mission);
  if (problem.cooperation) {
    require_positive("the cooperative range", problem.cooperation->range);
    require_length("the cooperative std", problem.cooperation->deviation);
  }
  validate(problem.workspace);
  require(!problem.robots.empty(), "robots is empty, but a problem needs at least one");
  std::set<std::pair<const LinearModel*, ModelKind>> seen;
  for (const Robot& robot : problem.robots) {
    const auto check = [&] {
      if (robot.model && seen.emplace(robot.model.get(), robot.kind).second)
        validate_matrices(robot, problem);
      validate_robot(robot, problem);
    };
    within(check, "robot '", robot.name, "'");
  }
  for (const Traffic& traffic : problem.traffic) {
    within([&] { validate_traffic(traffic, problem.workspace.dim); }, "traffic '", traffic.name, "'");
  }
  validate_starts(problem);
}

}  // namespace ccmrmp
