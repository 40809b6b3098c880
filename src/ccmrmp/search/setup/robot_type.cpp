#include "ccmrmp/search/setup/robot_type.hpp"

#include <algorithm>

#include "ccmrmp/risk/normal.hpp"

namespace ccmrmp {

RobotType::RobotType(const Problem& problem, const Robot& robot, const CovarianceTable& covariances,
                     double pace)
    : example(&robot),
      covariances(&covariances),
      recursion(covariances.recursion),
      table(covariances.spreads),
      typical(covariances.typical) {
  const double deviations = std::max(1.0, normal_quantile((1 - problem.p_safe) / 2));
  const double extent = (problem.workspace.high - problem.workspace.low).maxCoeff();
  scale = std::clamp(2 * (robot.radius + deviations * typical.deviation), 1e-4 * extent, extent);
  dynamics = make_dynamics(robot, problem.dt, scale, pace);
}

}  // namespace ccmrmp
