#include <cmath>
#include <string>
#include <vector>

#include "ccmrmp/base/invalid_input.hpp"
#include "ccmrmp/belief/position.hpp"
#include "ccmrmp/belief/require.hpp"
#include "ccmrmp/geometry/box_grid.hpp"
#include "ccmrmp/geometry/obstacle_index.hpp"
#include "ccmrmp/models/rigid_body.hpp"

namespace ccmrmp {
namespace {

template <class... Parts>
[[noreturn]] void refuse(const Robot& robot, const Parts&... parts) {
  const int dim = robot.wheeled ? 2 : robot.model->dim;
  throw InvalidInput(message("robot '", robot.name, "': start ",
                             shown(position_of(robot.start.data(), dim), dim), " ", parts...));
}

bool has_polygon(const Robot& robot) { return robot.wheeled && !robot.wheeled->body.empty(); }

void check_bounds(const Robot& robot, const Workspace& workspace) {
  const int dim = workspace.dim;
  const Vec3 start = position_of(robot.start.data(), dim);
  const Vec3 gaps = (start - workspace.low).cwiseMin(workspace.high - start);
  const double room = std::min({gaps.x(), gaps.y(), gaps[dim - 1]});
  if (room < 0) {
    refuse(robot, "is outside the workspace, which runs from ", shown(workspace.low, dim), " to ",
           shown(workspace.high, dim));
  }
  const double radius = Outline::of(robot).radius;
  if (workspace.walls && !has_polygon(robot) && (room == 0 || room < radius * (1 - kStartSlack))) {
    refuse(robot, "is ", room, " from a wall, but a body of radius ", radius, " must be clear of it");
  }
}

void check_obstacles(const Robot& robot, const ObstacleIndex& index) {
  const Workspace& workspace = index.workspace();
  const Vec3 start = position_of(robot.start.data(), workspace.dim);
  const double radius = Outline::of(robot).radius;
  const double limit = radius + kStartSlack * (workspace.high - workspace.low).maxCoeff();
  const double room = index.clearance(start, limit);
  if (room <= 0) refuse(robot, "is inside an obstacle, but must be in free space");
  if (room < radius * (1 - kStartSlack)) {
    refuse(robot, "is ", room, " from an obstacle, but a body of radius ", radius, " must be clear of it");
  }
}

MovingBody at_start(const Robot& robot) {
  const Pose pose{robot.start[0], robot.start[1], robot.wheeled ? robot.start[2] : 0};
  return {Outline::of(robot), pose, pose};
}

bool overlap(const MovingBody& a, const MovingBody& b) {
  return ContactTest().gap(a.outline, a.from, b.outline, b.from).distance <= 0;
}

void check_true_body(const Robot& robot, const ObstacleIndex& index) {
  const MovingBody body = at_start(robot);
  const Vec3 start = position_of(robot.start.data(), 2);
  const double reach = body.outline.reach();
  const auto [x, y] = body.outline.corners[0];
  const Vec3 corner = start + Vec3(x * std::cos(body.from.heading) - y * std::sin(body.from.heading),
                                   x * std::sin(body.from.heading) + y * std::cos(body.from.heading), 0);
  index.for_each_near(start, reach, [&](const Piece& piece) {
    if (piece.kind == Piece::Kind::interior
            ? index.encloses(piece, corner)
            : overlap(body, PieceBody(piece, {start.x(), start.y()}, 2 * reach).body)) {
      refuse(robot, "with heading ", body.from.heading, " puts its body on ",
             piece.kind == Piece::Kind::wall ? "a wall" : "an obstacle", ", but it must be clear of it");
    }
  });
}

void check_overlaps(const Problem& problem) {
  const int robots = static_cast<int>(problem.robots.size());
  std::vector<Sphere> bodies;
  bodies.reserve(problem.robots.size() + problem.traffic.size());
  for (const Robot& robot : problem.robots) {
    bodies.push_back({position_of(robot.start.data(), problem.workspace.dim), Outline::of(robot).reach()});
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
    if (i >= robots || distance >= contact * (1 - kStartSlack)) return;
    const std::string other =
        j < robots ? "robot '" + problem.robots[j].name : "traffic '" + problem.traffic[j - robots].name;
    if (has_polygon(problem.robots[i]) || (j < robots && has_polygon(problem.robots[j]))) {
      const Pose center{bodies[j].center.x(), bodies[j].center.y(), 0};
      const MovingBody second = j < robots ? at_start(problem.robots[j])
                                           : MovingBody{Outline::disc(bodies[j].radius), center, center};
      if (!overlap(at_start(problem.robots[i]), second)) return;
      refuse(problem.robots[i], "puts its body on that of ", other, "', but bodies must start apart");
    }
    refuse(problem.robots[i], "is ", distance, " from the start of ", other,
           "', but their bodies overlap unless they are ", contact, " apart");
  });
}

}  // namespace

void validate_starts(const Problem& problem) {
  const ObstacleIndex index(problem.workspace);
  for (const Robot& robot : problem.robots) {
    check_bounds(robot, problem.workspace);
    has_polygon(robot) ? check_true_body(robot, index) : check_obstacles(robot, index);
  }
  check_overlaps(problem);
}

}  // namespace ccmrmp
