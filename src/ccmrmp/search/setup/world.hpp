#pragma once

#include <deque>
#include <map>
#include <optional>
#include <vector>

#include "ccmrmp/base/deadline.hpp"
#include "ccmrmp/base/tuning.hpp"
#include "ccmrmp/geometry/obstacle_index.hpp"
#include "ccmrmp/risk/budget.hpp"
#include "ccmrmp/risk/pair_risk.hpp"
#include "ccmrmp/roadmap/lattice_fit.hpp"
#include "ccmrmp/search/setup/miss_allowance.hpp"
#include "ccmrmp/search/setup/options.hpp"
#include "ccmrmp/search/setup/robot_type.hpp"

namespace ccmrmp {

/// One robot, with what is precomputed for its searches.
struct Agent {
  int index = 0;
  const Robot* robot = nullptr;
  const RobotType* type = nullptr;
  std::vector<double> start;  ///< a search state
  /// How far from its goal's centre it may park with its typical covariance; 0 if nowhere.
  double goal_slack = 0;
  int least_steps = 0;  ///< no path is shorter

  [[nodiscard]] const Dynamics& dynamics() const { return *type->dynamics; }
  [[nodiscard]] Vec3 start_position() const { return dynamics().position(start.data()); }
  /// Whether its covariance is its robot type's table, wherever it goes.
  [[nodiscard]] bool follows_table() const { return !robot->sensing && type->table; }
};

/// Everything about a problem that stays the same during a solve. Any number of threads may read it.
struct World {
  /// `problem` must be valid. It and any `deadline` must outlive this. Throws OutOfTime if that expires.
  World(const Problem& problem, const SearchOptions& options, const Deadline* deadline = nullptr);
  World(const World&) = delete;
  World& operator=(const World&) = delete;

  [[nodiscard]] int dim() const { return problem.workspace.dim; }
  /// Whether a robot with this belief is sure enough to be in its goal.
  [[nodiscard]] bool in_goal(const Agent& agent, const Vec3& position, const Spread& spread) const;

  /// For loops within the check of one motion, which no search can interrupt.
  [[nodiscard]] bool is_out_of_time() const { return deadline != nullptr && deadline->expired(); }

  const Problem& problem;
  const Deadline* deadline;
  SearchOptions options;
  Budget budget;
  ObstacleIndex obstacles;
  Checker checker;
  PairRisk pairs;
  std::map<const LinearModel*, CovarianceTable> covariances;
  std::deque<RobotType> types;
  std::vector<Agent> agents;
  std::optional<LatticeFrame> cells;  ///< the map's, or those that the shapes and the starts were laid out on
  MissAllowance miss_allowance;       ///< of each robot, at its start
  double risk_price = 0;              ///< the cost of a risk of 1, in steps
  double parking_share = 1;           ///< the share of that price which risk run while parked costs
  int expected_horizon = 0;           ///< a guess at the team's last step
};

}  // namespace ccmrmp
