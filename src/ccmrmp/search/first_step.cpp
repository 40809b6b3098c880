#include "ccmrmp/search/first_step.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "ccmrmp/risk/ball.hpp"
#include "ccmrmp/risk/normal.hpp"
#include "ccmrmp/risk/obstacle_risk.hpp"
#include "ccmrmp/risk/principal_axes.hpp"

namespace ccmrmp {
namespace {

/// A robot at step 1. Its nominal position is `coasting` plus `steering` times a vector in [-1, 1]^inputs.
struct FirstStep {
  FirstStep(const Robot& robot, double dt) {
    const LinearModel& model = *robot.model;
    const int dim = model.dim;
    const Eigen::MatrixXd rows = model.A.topRows(dim);
    coasting.head(dim) = rows * robot.start;
    steering.setZero(3, model.inputs());
    steering.topRows(dim) = model.B.topRows(dim);
    for (int input = 0; input < model.inputs(); ++input) steering.col(input) *= limit(robot, input, dt);
    Mat3 covariance = Mat3::Zero();
    covariance.topLeftCorner(dim, dim) =
        rows * model.start_cov * rows.transpose() + model.Q.topLeftCorner(dim, dim);
    spread = {covariance, dim};
  }

  static double limit(const Robot& robot, int input, double dt) {
    if (robot.kind == ModelKind::linear) return robot.max_control[input];
    if (robot.kind == ModelKind::single_integrator) return robot.max_speed;
    if (robot.kind == ModelKind::double_integrator) return robot.max_accel;
    const double speed = robot.start.tail(2).norm();
    return robot.max_accel + speed * std::min(robot.max_turn_rate, 2 / dt);
  }

  /// How far it can be steered along each of these directions.
  [[nodiscard]] Vec3 play(const Mat3& directions = Mat3::Identity()) const {
    return (directions.transpose() * steering).cwiseAbs().rowwise().sum();
  }

  Vec3 coasting = Vec3::Zero();
  Eigen::MatrixXd steering;
  Spread spread;
};

/// Entry (i, j) is at most the chance of being in the i-th of `cells` equal parts of [-extent, extent], from
/// any mean in the j-th of `means` equal parts of [-play, play]. That chance has one peak, so an end is
/// worst.
Eigen::MatrixXd least_cell_masses(double extent, int cells, double play, int means, double deviation) {
  if (extent == 0) return Eigen::MatrixXd::Constant(cells, means, 1.0 / cells);
  Eigen::MatrixXd masses(cells, means + 1);
  for (int i = 0; i < cells; ++i) {
    for (int j = 0; j <= means; ++j) {
      const double low = extent * (2.0 * i / cells - 1) - play * (2.0 * j / means - 1);
      const double mass = normal_tail(low / deviation) - normal_tail((low + 2 * extent / cells) / deviation);
      masses(i, j) = mass > 0 ? mass : 0;  // and NaN, on an edge without noise
    }
  }
  return masses.leftCols(means).cwiseMin(masses.rightCols(means));
}

/// Sums the cells, along the covariance's axes, in all of which the body touches something.
double least_obstacle_risk(const World& world, const FirstStep& step, double radius,
                           const Deadline& deadline) {
  const bool flat = world.dim() == 2;
  const int cells = flat ? 160 : 48, layers = flat ? 1 : cells, means = 24;
  const PrincipalAxes axes(step.spread);
  const Vec3 play = step.play(axes.directions), extent = play + 3.5 * axes.deviations;
  const Vec3 side = 2 * extent / cells;
  const double reach = radius - side.norm() / 2;
  if (reach <= 0) return 0;
  std::array<Eigen::MatrixXd, 3> masses;
  for (int axis = 0; axis < 3; ++axis) {
    masses[axis] =
        least_cell_masses(extent[axis], axis < 2 ? cells : layers, play[axis], means, axes.deviations[axis]);
  }
  Eigen::MatrixXd touching(cells, cells), by_layer(means * means, layers);
  for (int z = 0; z < layers; ++z) {
    for (int y = 0; y < cells; ++y) {
      if (deadline.expired()) return 0;
      for (int x = 0; x < cells; ++x) {
        const Vec3 offset = side.cwiseProduct(Vec3(x + 0.5, y + 0.5, z + 0.5)) - extent;
        const Vec3 center = step.coasting + axes.directions * offset;
        touching(x, y) = world.obstacles.clearance(center, reach) < reach ? 1 : 0;
      }
    }
    const Eigen::MatrixXd in_layer = masses[0].transpose() * touching * masses[1];
    by_layer.col(z) = in_layer.reshaped();
  }
  return (by_layer * masses[2]).minCoeff();
}

/// For round covariances, whose risk falls with distance alone; otherwise 0.
double least_pair_risk(const FirstStep& a, const FirstStep& b, double contact, int dim) {
  const Spread sum(a.spread.cov + b.spread.cov, dim);
  const Vec3 farthest = (a.coasting - b.coasting).cwiseAbs() + a.play() + b.play();
  return sum.round ? ball_lower(farthest, sum, contact, dim) : 0;
}

}  // namespace

FirstStepRisk least_first_step_risk(const World& world, const Robot& robot, const Deadline& deadline) {
  const FirstStep step(robot, world.problem.dt);
  FirstStepRisk risk;
  double most = 0;
  for (const Agent& agent : world.agents) {
    const Robot& other = *agent.robot;
    const double contact = robot.radius + other.radius;
    const double apart = (agent.start_position() - step.coasting).norm();
    if (&other == &robot || apart > contact + 6 * step.spread.deviation) continue;
    const double pair = least_pair_risk(step, FirstStep(other, world.problem.dt), contact, world.dim());
    risk.robots += pair;
    if (pair > most) risk.riskiest = &other;
    most = std::max(most, pair);
  }
  const ObstacleRisk upper(world.obstacles, world.budget.negligible);
  if (risk.robots + upper.upper(step.coasting, step.spread, robot.radius) > world.budget.step)
    risk.obstacles = least_obstacle_risk(world, step, robot.radius, deadline);
  return risk;
}

}  // namespace ccmrmp
