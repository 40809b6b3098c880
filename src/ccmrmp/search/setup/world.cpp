#include "ccmrmp/search/setup/world.hpp"

#include <cmath>
#include <map>
#include <ranges>
#include <tuple>

#include "ccmrmp/base/bisect.hpp"
#include "ccmrmp/belief/horizon.hpp"
#include "ccmrmp/feasibility/start.hpp"
#include "ccmrmp/models/robot_model.hpp"
#include "ccmrmp/risk/ball.hpp"
#include "ccmrmp/risk/normal.hpp"

namespace ccmrmp {
namespace {

auto type_key(const Robot& robot) {
  const std::vector<double> inputs(robot.max_control.begin(), robot.max_control.end());
  return std::tuple(robot.model.get(), model_name(robot), robot.radius, robot.max_speed, robot.max_accel,
                    robot.max_turn_rate, inputs);
}

/// The largest offset from the goal's centre, along any axis, at which P(outside the goal) is within the
/// budget.
double goal_slack(const World& world, const Spread& spread, double radius) {
  const double allowed = 0.98 * world.budget.step;
  const int dim = world.dim();
  const auto is_too_far = [&](double offset) {
    if (world.is_out_of_time()) throw OutOfTime();
    for (int axis = 0; axis < (spread.round ? 1 : dim); ++axis) {
      if (1 - ball_lower(offset * Vec3::Unit(axis), spread, radius, dim) > allowed) return true;
    }
    return false;
  };
  return bisect({0, radius}, 14, is_too_far).low;
}

MissAllowance share_of_misses(const World& world) {
  double robots = 0, steps = std::max(world.expected_horizon, traffic_horizon(world.problem));
  for (const Agent& agent : world.agents) {
    robots += may_miss_measurements(world.problem, *agent.robot) ? 1 : 0;
    steps = std::max(steps, agent.dynamics().cruise_steps(agent.robot->goal - agent.start_position()));
  }
  // The plan's length is a guess, so the allowance shrinks with the margin if the certificate refuses.
  const double third = world.budget.missed / 3 / std::max(robots, 1.0);
  return {third / (2 * steps + 20) * std::min(1.0, SearchOptions().margin / world.options.margin), 2 * third};
}

std::optional<LatticeFrame> find_cells(const World& world) {
  const Workspace& workspace = world.problem.workspace;
  if (const auto& map = workspace.map)
    return LatticeFrame{.origin = map->origin.array() + map->resolution / 2, .pitch = map->resolution};
  constexpr std::size_t kFewestShapes = 8;  // fewer fit some lattice by chance
  if (workspace.obstacles.size() < kFewestShapes) return std::nullopt;
  std::vector<Vec3> starts;
  starts.reserve(world.agents.size());
  for (const Agent& agent : world.agents) starts.push_back(agent.start_position());
  const double scale = world.types[0].scale;
  const LatticeFrame frame = fit_lattice(world.obstacles, 0.7 * scale, 1.2 * scale, starts);
  return frame.fit == LatticeFrame::Fit::exact && frame.sine == 0 ? std::optional(frame) : std::nullopt;
}

/// The weight of risk in a path's cost. It falls with the team's size, since a crowd has no spare clearance
/// and searching for some is slow.
double price_of_risk(const Problem& problem, const Budget& budget) {
  const double per_budget = std::clamp(kTuning.cost.roomy_team / static_cast<double>(problem.robots.size()),
                                       kTuning.cost.crowded_budget, kTuning.cost.step_budget);
  return std::max(per_budget / budget.step, kTuning.cost.mission_budget / budget.mission);
}

/// The share of that weight for risk while parked. It is low in a crowd, where a robot that parks away from
/// the walls blocks others.
double share_for_parking(const Problem& problem) {
  return problem.p_mission
             ? 1
             : std::min(1.0,
                        std::pow(kTuning.cost.parking_team / static_cast<double>(problem.robots.size()), 2));
}

}  // namespace

World::World(const Problem& problem, const SearchOptions& options, const Deadline* deadline)
    : problem(problem),
      deadline(deadline),
      options(options),
      budget(problem, options.margin),
      obstacles(problem.workspace),
      checker(problem, obstacles, options.checker, budget.negligible),
      pairs(checker, budget.has_mission()),
      risk_price(price_of_risk(problem, budget)),
      parking_share(share_for_parking(problem)) {
  std::map<decltype(type_key(problem.robots[0])), const RobotType*> known;
  std::map<std::pair<const LinearModel*, double>, double> slacks;
  require_mission_budget(problem, budget);
  agents.reserve(problem.robots.size());
  for (const Robot& robot : problem.robots) {
    if (is_out_of_time()) throw OutOfTime();
    const RobotType*& type = known[type_key(robot)];
    if (type == nullptr) {
      type = &types.emplace_back(
          problem, robot, covariances.try_emplace(robot.model.get(), *robot.model, deadline).first->second,
          1);
      for (const RobotType& other : types | std::views::take(PairRisk::kMostTables)) {
        pairs.tabulate(type->typical, other.typical, robot.radius + other.example->radius);
      }
    }
    const auto [slack, is_new] = slacks.try_emplace({robot.model.get(), robot.goal_radius});
    if (is_new) slack->second = goal_slack(*this, type->typical, robot.goal_radius);
    Agent agent{static_cast<int>(agents.size()), &robot, type, type->dynamics->start(robot), slack->second};
    const double least = agent.dynamics().least_steps(agent.start.data(), robot.goal, robot.goal_radius);
    agent.least_steps = static_cast<int>(std::ceil(std::clamp(least - 1e-6, 0.0, 2.0 * kMaxSteps)));
    expected_horizon = std::max(expected_horizon, agent.least_steps + agent.least_steps / 4);
    agents.push_back(std::move(agent));
  }
  miss_allowance = share_of_misses(*this);
  cells = find_cells(*this);
}

bool World::in_goal(const Agent& agent, const Vec3& position, const Spread& spread) const {
  const Vec3 offset = position - agent.robot->goal;
  const Spread& typical = agent.type->typical;
  if (spread.round && typical.round && spread.variance <= typical.variance * (1 + 1e-4) &&
      offset.squaredNorm() < agent.goal_slack * agent.goal_slack) {
    return true;
  }
  const double room = agent.robot->goal_radius - offset.norm();
  if (room > 0 && ball_tail(room / spread.deviation, dim()) <= budget.step) return true;
  return 1 - ball_lower(offset, spread, agent.robot->goal_radius, dim()) <= budget.step;
}

}  // namespace ccmrmp
