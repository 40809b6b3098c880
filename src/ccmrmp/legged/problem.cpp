#include "ccmrmp/legged/problem.hpp"

#include <algorithm>
#include <numbers>

#include "ccmrmp/base/invalid_input.hpp"
#include "ccmrmp/geometry/kd_tree.hpp"
#include "ccmrmp/legged/pose.hpp"

namespace ccmrmp::legged {
namespace {

/// m. Within this of 0, doubles resolve `kTolerance` with room for the rounding of a replay.
constexpr double kFarthest = 2e7;

/// A stance in the goal, on the innermost of a few rings that has one.
std::optional<State> stand_in_goal(const BodyModel& model, const Quadruped& robot) {
  constexpr int kRings = 4, kSpokes = 16;
  if (auto rest = stand(model, robot.goal)) return rest;
  for (int i = 0; i < kRings * kSpokes; ++i) {
    const int ring = 1 + i / kSpokes;
    const double radius = 0.999 * robot.goal_radius * ring / kRings,
                 angle = 2 * std::numbers::pi * i / kSpokes;
    if (auto rest = stand(model, robot.goal + radius * Vec2(std::cos(angle), std::sin(angle)))) return rest;
  }
  return std::nullopt;
}

[[noreturn]] void refuse(const BodyModel& model, const Quadruped& robot, const char* what, const Vec2& place,
                         std::optional<double> yaw = std::nullopt) {
  const Terrain& terrain = model.ground.terrain();
  const Fault fault = check(model, {model.state(place), heading_of(yaw.value_or(0)), Phase::walk});
  const std::string map =
      message(", which spans ", shown(terrain.origin), " to ", shown(terrain.far_corner()));
  throw InvalidInput(message("robot '", robot.name, "' must be able to stand at its ", what, " ",
                             shown(place), yaw ? message(" with heading ", *yaw) : "", ", but there it ",
                             describe(fault), fault == Fault::off_the_map ? map : ""));
}

void validate_numbers(const Quadruped& robot) {
  const Body& body = robot.body;
  for (const double value :
       {body.mass, body.nominal_height, body.length, body.width, body.height, body.gravity, body.friction,
        body.peak_force, body.nominal_speed, body.max_speed, body.max_reach}) {
    if (!(value > 0) || !std::isfinite(value)) {
      throw InvalidInput(
          message("robot '", robot.name, "' has the size or limit ", value, "; all must be positive"));
    }
  }
  if (!robot.start.allFinite() || !robot.goal.allFinite() || !std::isfinite(robot.goal_radius)) {
    throw InvalidInput(message("robot '", robot.name, "' has a start or goal that is not finite"));
  }
  if (!(body.max_turn_rate > 0) || body.turns_at_once() == robot.heading.has_value() ||
      !std::isfinite(robot.heading.value_or(0))) {
    throw InvalidInput(
        message("robot '", robot.name, "' needs a finite heading and a positive turn rate, or neither"));
  }
}

}  // namespace

void validate(const Terrain& terrain) {
  if (terrain.heights.rows() < 2 || terrain.heights.cols() < 2 ||
      !(terrain.resolution >= kFinestResolution)) {
    throw InvalidInput(
        message("the terrain must have 2 by 2 samples or more, at least ", kFinestResolution, " apart"));
  }
  const auto near = [](const Vec2& corner) { return (corner.array().abs() <= kFarthest).all(); };
  if (!near(terrain.origin) || !near(terrain.far_corner())) {
    throw InvalidInput(message("the terrain spans ", shown(terrain.origin), " to ",
                               shown(terrain.far_corner()), ", but must lie within ", kFarthest, " m of 0"));
  }
  if ((terrain.heights.abs() > kFarthest).any() || terrain.heights.isNaN().all()) {
    throw InvalidInput(message("the terrain needs ground, all of it within ", kFarthest,
                               " m of height 0; write holes as nan"));
  }
}

void validate(const Problem& problem) {
  validate(problem.terrain);
  const Ground ground(problem.terrain);
  std::vector<Vec2> starts;
  for (const Quadruped& robot : problem.robots) {
    validate_numbers(robot);
    const BodyModel model{ground, robot.body};
    if (!starting_stance(model, robot)) refuse(model, robot, "start", robot.start, robot.heading);
    if (!stand_in_goal(model, robot)) refuse(model, robot, "goal", robot.goal);
    starts.push_back(robot.start);
  }
  for (const auto& [i, j] : close_pairs(starts, problem.separation - kTolerance / 4, 1)) {
    throw InvalidInput(message("robots '", problem.robots[i].name, "' and '", problem.robots[j].name,
                               "' start ", (starts[i] - starts[j]).norm(),
                               " m apart, but must keep the separation of ", problem.separation, " m"));
  }
}

std::optional<State> starting_stance(const BodyModel& model, const Quadruped& robot) {
  return robot.heading ? stand(model, robot.start, heading_of(*robot.heading)) : stand(model, robot.start);
}

std::vector<State> resting_places(const Problem& problem, const Ground& ground) {
  constexpr int kRounds = 200;
  std::vector<State> rests;
  std::vector<Vec2> places;
  for (const Quadruped& robot : problem.robots) {
    rests.push_back(stand_in_goal({ground, robot.body}, robot).value());
    places.push_back(rests.back().place());
  }
  const auto push = [&](int i, const Vec2& by) {
    const Quadruped& robot = problem.robots[i];
    Vec2 offset = places[i] + by - robot.goal;
    if (const double most = 0.9999 * robot.goal_radius; offset.norm() > most) offset *= most / offset.norm();
    if (const auto rest = stand({ground, robot.body}, robot.goal + offset))
      places[i] = (rests[i] = *rest).place();
  };
  for (int round = 0; round < kRounds; ++round) {
    const auto pairs = close_pairs(places, problem.separation - kTolerance / 4, 4 * places.size());
    if (pairs.empty()) break;
    for (const auto& [i, j] : pairs) {
      const Vec2 apart = places[j] - places[i];
      const double lack = 1.01 * problem.separation - apart.norm();
      const Vec2 away = apart.isZero(0) ? Vec2(std::cos(i + j), std::sin(i + j)) : apart.normalized();
      push(i, -lack / 2 * away);
      push(j, lack / 2 * away);
    }
  }
  return rests;
}

std::vector<std::pair<int, int>> close_pairs(const std::vector<Vec2>& points, double distance, int most) {
  std::vector<std::pair<int, int>> pairs;
  KdTree tree(2);
  std::vector<int> near;
  for (int j = 0; j < std::ssize(points) && std::ssize(pairs) < most && distance > 0; ++j) {
    tree.within(points[j].data(), distance, near);
    std::ranges::sort(near);
    for (const int i : near) pairs.emplace_back(i, j);
    tree.insert(j, points[j].data());
  }
  pairs.resize(std::min<std::size_t>(pairs.size(), most));
  return pairs;
}

}  // namespace ccmrmp::legged
