#include <cmath>
#include <string>
#include <vector>

#include "ccmrmp/base/invalid_input.hpp"
#include "ccmrmp/belief/position.hpp"
#include "ccmrmp/belief/validate.hpp"
#include "ccmrmp/geometry/box_grid.hpp"
#include "ccmrmp/geometry/obstacle_index.hpp"

namespace ccmrmp {
namespace {

constexpr double kSlack = 1e-9;

template <class... Parts>
[[noreturn]] void refuse(const Robot& robot, const Parts&... parts) {
  const int dim = robot.model->dim;
  throw InvalidInput(message("robot '", robot.name, "': start ",
                             shown(position_of(robot.start.data(), dim), dim), " ", parts...));
}

void check_velocity(const Robot& robot) {
  if (robot.kind != ModelKind::double_integrator && robot.kind != ModelKind::unicycle) return;
  const int dim = robot.model->dim;
  const Vec3 velocity = position_of(&robot.start[dim], dim);
  const double speed = robot.kind == ModelKind::unicycle ? velocity.norm() : velocity.cwiseAbs().maxCoeff();
  if (speed > robot.max_speed * (1 + kSlack)) {
    refuse(robot, "has velocity ", shown(velocity, dim), ", but max_speed is ", robot.max_speed);
  }
  const Vec3 forward(std::cos(robot.heading), std::sin(robot.heading), 0);
  if (robot.kind == ModelKind::unicycle && (velocity - speed * forward).norm() > kSlack * speed) {
    refuse(robot, "has velocity ", shown(velocity, dim), ", but a unicycle moves along its heading, ",
           robot.heading, "; leave the heading out to take it from the velocity");
  }
}

void check_bounds(const Robot& robot, const Workspace& workspace) {
  const int dim = workspace.dim;
  const Vec3 start = position_of(robot.start.data(), dim);
  const Vec3 gaps = (start - workspace.low).cwiseMin(workspace.high - start);
  const double room = std::min({gaps.x(), gaps.y(), gaps[dim - 1]});
  if (room < 0) {
    refuse(robot, "is outside the workspace, which runs from ", shown(workspace.low, dim), " to ",
           shown(workspace.high, dim));
  }
  if (workspace.walls && (room == 0 || room < robot.radius * (1 - kSlack))) {
    refuse(robot, "is ", room, " from a wall, but a body of radius ", robot.radius, " must be clear of it");
  }
}

void check_obstacles(const Robot& robot, const ObstacleIndex& index) {
  const Workspace& workspace = index.workspace();
  const Vec3 start = position_of(robot.start.data(), workspace.dim);
  const double limit = robot.radius + kSlack * (workspace.high - workspace.low).maxCoeff();
  const double room = index.clearance(start, limit);
  if (room <= 0) refuse(robot, "is inside an obstacle, but must be in free space");
  if (room < robot.radius * (1 - kSlack)) {
    refuse(robot, "is ", room, " from an obstacle, but a body of radius ", robot.radius,
           " must be clear of it");
  }
}

void check_overlaps(const Problem& problem) {
  const int robots = static_cast<int>(problem.robots.size());
  std::vector<Sphere> bodies;
  bodies.reserve(problem.robots.size() + problem.traffic.size());
  for (const Robot& robot : problem.robots) {
    bodies.push_back({position_of(robot.start.data(), problem.workspace.dim), robot.radius});
  }
  for (const Traffic& other : problem.traffic) bodies.push_back({other.positions.front(), other.radius});
  std::vector<Extent> boxes;
  boxes.reserve(bodies.size());
  for (const Sphere& body : bodies) boxes.push_back(Extent{body.center, body.center}.grown(body.radius));
  BoxGrid grid;
  grid.build(boxes);
  grid.for_each_pair([&](int i, int j) {
    const double distance = (bodies[i].center - bodies[j].center).norm();
    const double contact = bodies[i].radius + bodies[j].radius;
    if (i >= robots || distance >= contact * (1 - kSlack)) return;
    const std::string other =
        j < robots ? "robot '" + problem.robots[j].name : "traffic '" + problem.traffic[j - robots].name;
    refuse(problem.robots[i], "is ", distance, " from the start of ", other,
           "', but their bodies overlap unless they are ", contact, " apart");
  });
}

}  // namespace

void validate_starts(const Problem& problem) {
  const ObstacleIndex index(problem.workspace);
  for (const Robot& robot : problem.robots) {
    check_velocity(robot);
    check_bounds(robot, problem.workspace);
    check_obstacles(robot, index);
  }
  check_overlaps(problem);
}

}  // namespace ccmrmp
