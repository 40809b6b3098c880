// Proves a plan safe from the problem and the plan alone, trusting nothing that a search computed.
#pragma once

#include <string>
#include <vector>

#include "ccmrmp/base/thread_pool.hpp"
#include "ccmrmp/belief/plan.hpp"
#include "ccmrmp/belief/problem.hpp"
#include "ccmrmp/geometry/obstacle_index.hpp"

namespace ccmrmp {

/// Risks are upper bounds and goal probabilities lower bounds. They cover steps 1 to T, the last step of any
/// robot or traffic. If the plan does not fit the problem, there are faults and no figures.
struct Certificate {
  bool holds = false;
  std::vector<std::string> faults;

  double max_risk = 1;  ///< of any robot at any one step (CC-K-CBS, eq. 6)
  double min_goal_probability = 0;
  double mission_risk = 1;  ///< of any robot at any moment of the run, between the steps too
  int worst_robot = -1, worst_step = -1;

  std::vector<double> risk_by_step;  ///< the worst robot's, from step 0, which has 0
  std::vector<double> max_risk_by_robot, mission_risk_by_robot, goal_probability_by_robot;

  /// Position covariances from step 0. Past its end a table repeats its last entry.
  std::vector<std::vector<Spread>> spread_tables;
  std::vector<int> table_of_robot;
};

/// `problem` must be valid (belief/validate.hpp), and `index` made from its workspace. The time limit of
/// `deadline` is ignored; if it is cancelled, the certificate does not hold.
Certificate certify(const Problem& problem, const ObstacleIndex& index, const Plan& plan, ThreadPool& pool,
                    const Deadline& deadline);

/// Validates the problem first, and runs on the calling thread.
Certificate certify(const Problem& problem, const Plan& plan);

}  // namespace ccmrmp
