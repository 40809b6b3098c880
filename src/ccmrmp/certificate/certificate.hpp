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

  /// Whether the figures come from simulated runs, as they do if a robot is clipped or wheeled. They then all
  /// hold with probability `confidence`, and the covariances are those of the linearised loop without
  /// clipping.
  bool statistical = false;
  double confidence = 1;
  int runs = 0, attempt = 0;
  bool out_of_time = false;  ///< the runs that the budgets need did not fit in the time limit

  std::vector<int> failed_robots;        ///< those whose figures break a budget
  std::vector<int> worst_step_by_robot;  ///< -1 for one that touched nothing in any run
};

/// For a statistical proof.
struct ProofOptions {
  /// The proofs of other plans that were tried before, for the same problem. The confidence covers them all.
  int attempt = 0;
  double confidence = 0.999;
};

/// Whether some robot is clipped or wheeled.
bool needs_statistical_proof(const Problem& problem);

/// `problem` must be valid (belief/validate.hpp), and `index` made from its workspace. Only a statistical
/// proof heeds the time limit of `deadline`; if it is cancelled, the certificate does not hold.
Certificate certify(const Problem& problem, const ObstacleIndex& index, const Plan& plan, ThreadPool& pool,
                    const Deadline& deadline, const ProofOptions& options = {});

/// Validates the problem first, and runs on the calling thread.
Certificate certify(const Problem& problem, const Plan& plan);

}  // namespace ccmrmp
