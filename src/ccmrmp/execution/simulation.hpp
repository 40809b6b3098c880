// Monte Carlo runs of a plan, with drawn noise, a real Kalman filter and feedback. Only clipped and wheeled
// robots have their commands clipped. A fix or a link that the plan counts on is lost in the runs where it is
// truly out of reach.
#pragma once

#include <cstdint>
#include <vector>

#include "ccmrmp/base/thread_pool.hpp"
#include "ccmrmp/belief/plan.hpp"
#include "ccmrmp/belief/problem.hpp"

namespace ccmrmp {

struct SimulationOptions {
  int runs = 10'000;
  std::uint64_t seed = 0;
  int keep = 0;  ///< the true positions of this many runs are returned
};

/// Shares of the runs. The rates at a step count touches at that step; the mission rate counts every touch
/// while the bodies move straight from step 0 to step T. In a team with wheeled robots the true bodies follow
/// their arcs, and a step's rate counts the move to it too. A robot drives on after a collision.
struct Simulation {
  std::vector<double> collision_rate_by_step;        ///< the worst robot's, from step 0, which has 0
  std::vector<double> step_collision_rate_by_robot;  ///< at its worst step
  std::vector<double> mission_collision_rate_by_robot, goal_rate_by_robot;
  double saturation_rate = 0;    ///< the share of all controls that are beyond the limits
  double missed_rate = 0;        ///< the share of the listed fixes and links that are lost
  std::vector<double> samples;   ///< by run, step, robot and axis
  std::vector<double> headings;  ///< by run, step and robot; empty unless some robot is wheeled
  std::vector<std::vector<double>>
      demand_by_robot;  ///< the greatest size of each input that any run asks for
};

/// `problem` must be valid (belief/validate.hpp). Throws InvalidInput if the plan does not fit it. The result
/// does not depend on the number of threads, and is empty if `deadline` expires.
Simulation simulate(const Problem& problem, const Plan& plan, const SimulationOptions& options,
                    ThreadPool& pool, const Deadline& deadline);

}  // namespace ccmrmp
