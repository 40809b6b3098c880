#include "ccmrmp/wheeled/proofs.hpp"

#include "ccmrmp/base/invalid_input.hpp"
#include "ccmrmp/feasibility/goals.hpp"
#include "ccmrmp/feasibility/lower_bound.hpp"
#include "ccmrmp/feasibility/no_plan.hpp"
#include "ccmrmp/feasibility/open_way.hpp"
#include "ccmrmp/feasibility/reach.hpp"

namespace ccmrmp::wheeled {
namespace {

double top_speed(const Wheeled& robot) { return std::max(robot.max_speed, robot.max_reverse); }

/// The problem for those robots whose origin is in their body, each as its inner disc, without noise and free
/// to move in any direction. `numbers` gets their places in the real problem.
Problem relaxed(const World& world, std::vector<int>& numbers) {
  Problem discs;
  discs.dt = world.problem.dt;
  discs.p_safe = world.problem.p_safe;
  discs.workspace = world.problem.workspace;
  const double faint = 1e-9 * (world.obstacles.high() - world.obstacles.low()).norm();
  const auto model =
      std::make_shared<const LinearModel>(single_integrator(2, discs.dt, {faint, faint, faint}));
  for (const Agent& agent : world.agents) {
    const Robot& robot = world.problem.robots[agent.index];
    if (agent.vehicle->body.inner_radius() < 0) continue;
    Robot& disc = discs.robots.emplace_back();
    disc.name = robot.name;
    disc.model = model;
    disc.radius = agent.vehicle->body.inner_radius();
    disc.start = robot.start.head(2);
    disc.goal = robot.goal;
    disc.goal_radius = robot.goal_radius;
    disc.max_speed = robot.wheeled ? top_speed(*robot.wheeled) : 1e3 * agent.vehicle->limits.max_speed;
    numbers.push_back(agent.index);
  }
  return discs;
}

/// Runs a proof on the relaxed problem, and passes on what it proves.
template <class Proof>
void prove_for_discs(const World& world, const Proof& proof) {
  std::vector<int> numbers;
  const Problem discs = relaxed(world, numbers);
  try {
    proof(discs, numbers);
  } catch (const Infeasible& error) {
    std::vector<int> robots = error.robots;
    std::string reason = error.what();
    for (int& robot : robots) robot = numbers[robot];
    const auto is_polygon = [&](int robot) { return world.agents[robot].vehicle->body.arm() > 0; };
    if (std::ranges::any_of(robots, is_polygon)) reason += ". That is for the largest disc within the body";
    throw Infeasible(reason, robots, error.place);
  } catch (const NoPlan&) {  // NOLINT(bugprone-empty-catch): the discs' noise says nothing about the robots'
  }
}

}  // namespace

// Commands may change at the very start and end, which gains a step on continuous acceleration.
double least_seconds(const Problem& problem, const Robot& robot, double radii, double way) {
  const double dt = problem.dt, radius = radii * robot.goal_radius;
  if (!robot.wheeled) return dt * Reach(problem, robot).steps_to_rest_in({robot.goal, radius});
  const double distance =
      std::max(way, std::hypot(robot.goal.x() - robot.start[0], robot.goal.y() - robot.start[1]) - radius);
  if (distance <= 0) return 0;
  const double top = top_speed(*robot.wheeled), accel = robot.wheeled->max_accel;
  const double continuous =
      distance >= top * top / accel ? distance / top + top / accel : 2 * std::sqrt(distance / accel);
  return std::max(distance / top, continuous - dt) * (1 - 1e-6);
}

std::vector<double> least_arrival_seconds(const World& world) {
  const Problem& problem = world.problem;
  std::vector<int> numbers;
  const Problem discs = relaxed(world, numbers);
  const std::vector<int> steps =
      discs.robots.empty() ? std::vector<int>() : least_arrival_steps(discs, world.deadline);
  std::vector<double> detours(problem.robots.size()), seconds;
  for (std::size_t disc = 0; disc < numbers.size(); ++disc)
    detours[numbers[disc]] = (steps[disc] - 1) * problem.dt * discs.robots[disc].max_speed;
  const double radii = goal_radii(problem.p_safe);
  for (const Robot& robot : problem.robots)
    seconds.push_back(least_seconds(problem, robot, radii, detours[seconds.size()]));
  return seconds;
}

void require_way(const World& world, int robot) {
  prove_for_discs(world, [&](const Problem& discs, const std::vector<int>& numbers) {
    if (const auto disc = std::ranges::find(numbers, robot); disc != numbers.end())
      require_open_way(discs, world.obstacles.index(), static_cast<int>(disc - numbers.begin()),
                       world.deadline);
  });
}

void refuse_goal(const World& world, int robot) {
  prove_for_discs(world, [&](const Problem& discs, const std::vector<int>& /*numbers*/) {
    require_attainable_goals(discs, world.deadline);
  });
  require_way(world, robot);
  const Robot& named = world.problem.robots[robot];
  throw NoPlan(
      message("robot ", named.name, " finds no room to park in its goal at ", shown(named.goal),
              ": wherever it is sure enough to be in that goal, its body touches an obstacle, a wall or "
              "a parked robot"),
      {robot}, named.goal);
}

}  // namespace ccmrmp::wheeled
