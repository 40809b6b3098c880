#include "ccmrmp/feasibility/start.hpp"

#include <Eigen/Geometry>
#include <algorithm>
#include <array>
#include <cmath>

#include "ccmrmp/base/invalid_input.hpp"
#include "ccmrmp/belief/position.hpp"
#include "ccmrmp/feasibility/covariances.hpp"
#include "ccmrmp/feasibility/no_plan.hpp"
#include "ccmrmp/feasibility/reach.hpp"
#include "ccmrmp/models/robot_model.hpp"
#include "ccmrmp/risk/ball.hpp"
#include "ccmrmp/risk/normal.hpp"
#include "ccmrmp/risk/obstacle_risk.hpp"
#include "ccmrmp/risk/principal_axes.hpp"
#include "ccmrmp/risk/start_risk.hpp"

namespace ccmrmp {
namespace {

/// A box that holds every nominal position that a robot can have at one step.
struct ReachableBox {
  ReachableBox(const Reach& reach, int step, int dim, const Mat3& axes = Mat3::Identity())
      : axes(axes), center(reach.start()) {
    for (int axis = 0; axis < dim; ++axis) {
      const double ahead = reach.farthest_along(axes.col(axis), step).back();
      const double behind = reach.farthest_along(-axes.col(axis), step).back();
      center += axes.col(axis) * (ahead - behind) / 2;
      half[axis] = (ahead + behind) / 2;
    }
  }

  Mat3 axes;
  Vec3 center, half = Vec3::Zero();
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

/// Sums the cells in all of which the body touches something. The box must lie along the covariance's axes.
double least_obstacle_risk(const ObstacleIndex& obstacles, const ReachableBox& box, const Spread& spread,
                           double radius, const Deadline& deadline) {
  const bool flat = obstacles.workspace().dim == 2;
  const int cells = flat ? 160 : 48, layers = flat ? 1 : cells, means = flat ? 128 : 24;
  const Vec3 deviations = (box.axes.transpose() * spread.cov * box.axes).diagonal().cwiseMax(0).cwiseSqrt();
  const Vec3 extent = box.half + 3.5 * deviations, side = 2 * extent / cells;
  const double reach = radius - side.norm() / 2;
  if (!(reach > 0)) return 0;
  std::array<Eigen::MatrixXd, 3> masses;
  for (int axis = 0; axis < 3; ++axis)
    masses[axis] = least_cell_masses(extent[axis], axis < 2 ? cells : layers, box.half[axis],
                                     axis == 2 && flat ? 1 : means, deviations[axis]);
  Eigen::MatrixXd touching(cells, cells), by_layer(means * means, layers);
  for (int z = 0; z < layers; ++z) {
    for (int y = 0; y < cells; ++y) {
      if (deadline.expired()) return 0;
      for (int x = 0; x < cells; ++x) {
        const Vec3 offset = side.cwiseProduct(Vec3(x + 0.5, y + 0.5, z + 0.5)) - extent;
        touching(x, y) = obstacles.clearance(box.center + box.axes * offset, reach) < reach ? 1 : 0;
      }
    }
    const Eigen::MatrixXd in_layer = masses[0].transpose() * touching * masses[1];
    by_layer.col(z) = in_layer.reshaped();
  }
  return (by_layer * masses[2]).minCoeff();
}

/// What other robots and traffic add at step 1 at the least, and which of them adds most.
struct NeighbourRisk {
  double sum = 0, most = 0;
  std::string riskiest;
};

/// Only round covariances count, since their risk falls with distance alone.
NeighbourRisk least_neighbour_risk(const Problem& problem, const Robot& robot, const Spread& spread,
                                   const Deadline& deadline) {
  const int dim = problem.workspace.dim;
  const ReachableBox box(Reach(problem, robot), 1, dim);
  NeighbourRisk risk;
  const auto add = [&](const std::string& name, const Vec3& center, const Vec3& half, const Spread& other,
                       double radius) {
    const Spread sum(spread.cov + other.cov, dim);
    const Vec3 farthest = (box.center - center).cwiseAbs() + box.half + half;
    const double pair = sum.round ? ball_lower(farthest, sum, robot.radius + radius, dim) : 0;
    risk.sum += pair;
    if (pair > risk.most) risk.riskiest = name;
    risk.most = std::max(risk.most, pair);
  };
  for (const Robot& other : problem.robots) {
    const double near = robot.radius + other.radius + 6 * spread.deviation;
    if (&other == &robot || (position_of(other.start.data(), dim) - box.center).squaredNorm() > near * near)
      continue;
    if (deadline.expired()) break;
    const ReachableBox theirs(Reach(problem, other), 1, dim);
    add("robot " + other.name, theirs.center, theirs.half, covariances_until(*other.model, 1).back(),
        other.radius);
  }
  for (const Traffic& other : problem.traffic) {
    const auto at_step_1 = [](const auto& entries) { return entries[entries.size() > 1 ? 1 : 0]; };
    add("traffic " + other.name, at_step_1(other.positions), Vec3::Zero(), at_step_1(other.spreads),
        other.radius);
  }
  return risk;
}

/// Axes of which the first points at the nearest obstacle within `reach`.
Mat3 axes_toward_obstacle(const ObstacleIndex& obstacles, const Vec3& point, double reach) {
  const Vec3 nearest = obstacles.toward_nearest(point, reach);
  if (nearest.isZero(0)) return Mat3::Identity();
  const Vec3 first = nearest.normalized(), second = first.unitOrthogonal();
  Mat3 axes;
  axes << first, second, first.cross(second);
  return axes;
}

}  // namespace

void require_mission_budget(const Problem& problem, const Budget& budget) {
  if (budget.mission > 0) return;
  const std::vector<double> risks = start_risks(problem, budget.negligible);
  const int index = static_cast<int>(std::ranges::max_element(risks) - risks.begin());
  const Robot& robot = problem.robots[index];
  const Vec3 start = position_of(robot.start.data(), problem.workspace.dim);
  throw NoPlan(message("robot ", robot.name, " starts too near an obstacle, wall or other body: at ",
                       shown(start, problem.workspace.dim), " its risk before it moves is up to ",
                       std::setprecision(3), std::min(risks[index], 1.0), ", and p_mission leaves ",
                       risks[index] + budget.mission, " for the whole run"),
               {index}, start);
}

void require_safe_start(const Problem& problem, const ObstacleIndex& obstacles, int index,
                        const Deadline& deadline) {
  constexpr int kMostSteps = 256;
  const Robot& robot = problem.robots[index];
  const int dim = problem.workspace.dim;
  const double allowed = 1 - problem.p_safe;
  const Reach reach(problem, robot);
  // The motion rules' tolerances are not bounded over several steps of an arbitrary linear model.
  const bool later_steps = has_fixed_covariances(problem, robot) && model_of(robot).order > 0;
  const std::vector<Spread> spreads = covariances_until(*robot.model, later_steps ? kMostSteps : 1);
  const NeighbourRisk neighbours = least_neighbour_risk(problem, robot, spreads[1], deadline);
  const ObstacleRisk upper(obstacles, 1e-4 * allowed);
  const Mat3 facing =
      axes_toward_obstacle(obstacles, reach.start(), robot.radius + 6 * spreads.back().deviation);
  const auto spread_at = [&](int step) -> const Spread& {
    return spreads[std::min<std::size_t>(step, spreads.size() - 1)];
  };
  const auto box_at = [&](int step) {
    return ReachableBox(reach, step, dim,
                        spread_at(step).round ? facing : PrincipalAxes(spread_at(step)).directions);
  };
  // No proof can give more than the upper bound at the box's best corner.
  const auto most_provable = [&](int step) {
    const ReachableBox box = box_at(step);
    double risk = upper.upper(box.center, spread_at(step), robot.radius);
    for (int corner = 0; corner < (1 << dim) && risk > 0.01 * allowed && !deadline.expired(); ++corner) {
      const Vec3 signs(corner % 2 * 2 - 1, corner / 2 % 2 * 2 - 1, corner / 4 % 2 * 2 - 1);
      risk = std::min(risk, upper.upper(box.center + box.axes * box.half.cwiseProduct(signs), spread_at(step),
                                        robot.radius));
    }
    return risk;
  };
  const auto require = [&](int step, double from_others) {
    const bool may_prove = from_others + most_provable(step) > allowed && least_horizon(problem) >= step;
    if (!may_prove) return;
    const double from_obstacles =
        least_obstacle_risk(obstacles, box_at(step), spread_at(step), robot.radius, deadline);
    const double least = (from_obstacles + from_others) * (1 - 1e-3);
    if (!(least > allowed)) return;
    throw Infeasible(
        message("robot ", robot.name, " starts too near ",
                from_others > from_obstacles ? neighbours.riskiest : "an obstacle or wall",
                ": however it moves from its start at ", shown(reach.start(), dim), ", its risk",
                step > 1 ? gain_assumption(robot) : "", " at step ", step, " is at least ",
                std::setprecision(3), std::min(least * 0.995, 1.0), ", and p_safe allows ", allowed),
        {index}, reach.start());
  };
  require(1, neighbours.sum);

  for (int step = 2; later_steps && step <= kMostSteps && !deadline.expired(); step += 1 + step / 4) {
    require(step, 0);
    const Vec3 play = box_at(step).half;
    if (std::min({play.x(), play.y(), play[dim - 1]}) > 6 * spreads.back().deviation) break;
  }
}

}  // namespace ccmrmp
