#include "ccmrmp/execution/simulation.hpp"

#include <algorithm>

#include "ccmrmp/base/invalid_input.hpp"
#include "ccmrmp/execution/tally.hpp"
#include "ccmrmp/models/plan_fit.hpp"

namespace ccmrmp {
namespace {

Simulation rates(const Schedule& schedule, Tally& tally) {
  const int robots = schedule.robots();
  const double runs = tally.runs();
  Simulation result;
  result.collision_rate_by_step.resize(schedule.steps() + 1);
  result.step_collision_rate_by_robot.resize(robots);
  for (int step = 1; step <= schedule.steps(); ++step) {
    for (int robot = 0; robot < robots; ++robot) {
      for (double* worst :
           {&result.collision_rate_by_step[step], &result.step_collision_rate_by_robot[robot]}) {
        *worst = std::max(*worst, tally.hits(step, robot) / runs);
      }
    }
  }
  for (int robot = 0; robot < robots; ++robot) {
    result.mission_collision_rate_by_robot.push_back(tally.ever(robot) / runs);
    result.goal_rate_by_robot.push_back(tally.arrived(robot) / runs);
    const std::span<const double> demand = tally.demand.of(robot);
    result.demand_by_robot.emplace_back(demand.begin(), demand.end());
  }
  const auto [planned, obtained] = tally.measurements;
  result.saturation_rate =
      static_cast<double>(tally.demand.saturated) / std::max(1.0, runs * robots * schedule.steps());
  result.missed_rate = static_cast<double>(planned - obtained) / std::max(1.0, static_cast<double>(planned));
  result.samples = std::move(tally.positions);
  result.headings = std::move(tally.headings);
  return result;
}

}  // namespace

Simulation simulate(const Problem& problem, const Plan& plan, const SimulationOptions& options,
                    ThreadPool& pool, const Deadline& deadline) {
  if (const auto faults = misfits(problem, plan); !faults.empty()) throw InvalidInput(faults.front());
  if (options.runs < 1 || options.runs > Tally::kRunLimit || options.keep < 0 ||
      options.keep > options.runs) {
    throw InvalidInput(message("runs is ", options.runs, " and keep is ", options.keep,
                               ", but runs must be 1 to ", Tally::kRunLimit, " and keep 0 to runs"));
  }
  const Schedule schedule(problem, plan);
  const ObstacleIndex index(problem.workspace);
  const std::vector<WheeledTable> tables = tabulate_wheeled(schedule, false, pool, deadline);
  if (deadline.cancelled()) return {};
  Tally tally(schedule, index, tables, {.seed = options.seed, .keep = options.keep, .notes_demand = true});
  return tally.run_until(options.runs, pool, deadline) ? rates(schedule, tally) : Simulation{};
}

}  // namespace ccmrmp
