// A plan read by step: where each body is, and who measures what.
#pragma once

#include <algorithm>
#include <cstdint>
#include <deque>
#include <span>
#include <utility>
#include <vector>

#include "ccmrmp/belief/plan.hpp"
#include "ccmrmp/belief/position.hpp"
#include "ccmrmp/belief/problem.hpp"
#include "ccmrmp/belief/team_model.hpp"

namespace ccmrmp {

/// A view of the positions in a Trajectory or in Traffic. After `arrival` it stays where it is.
struct NominalPositions {
  const double* states;
  int stride, dim, arrival;
  double radius;

  [[nodiscard]] Vec3 at(int step) const {
    return position_of(&states[std::min(step, arrival) * stride], dim);
  }
};

/// Robots that links join, directly or through others, and which therefore share one Kalman filter.
struct LinkedTeam {
  std::vector<int> members;  ///< robots, ascending
  std::vector<int> link_steps;
  std::vector<std::pair<int, int>> links;  ///< places in `members`; by step, and each once

  [[nodiscard]] std::span<const std::pair<int, int>> links_at(int step) const {
    const auto [first, last] = std::equal_range(link_steps.begin(), link_steps.end(), step);
    return std::span(links).subspan(first - link_steps.begin(), last - first);
  }
};

/// Borrows a problem and a plan that fits it (plan_fit.hpp).
class Schedule {
 public:
  Schedule(const Problem& problem, const Plan& plan);
  Schedule(const Schedule&) = delete;
  Schedule& operator=(const Schedule&) = delete;

  [[nodiscard]] const Problem& problem() const { return problem_; }
  [[nodiscard]] const Plan& plan() const { return plan_; }
  [[nodiscard]] int steps() const { return steps_; }
  [[nodiscard]] int robots() const { return static_cast<int>(models_.size()); }
  /// The robots' and then the traffic's. "Body" means a place in this list.
  [[nodiscard]] const std::vector<NominalPositions>& nominal() const { return nominal_; }
  [[nodiscard]] std::string name(int body) const;

  /// The robot's model with the plan's gain, unless it is wheeled. Robots that are alike get the same object.
  [[nodiscard]] const LinearModel& model(int robot) const { return *models_[robot]; }
  [[nodiscard]] TeamModel stack(std::span<const int> robots) const;

  /// The steps that count on one of the robot's sensing regions, ascending.
  [[nodiscard]] const std::vector<int>& fixes(int robot) const { return fixes_[robot]; }
  /// Whether the plan counts on the robot's own sensor at this step.
  [[nodiscard]] bool has_fix(int robot, int step) const {
    return !problem_.robots[robot].sensing || std::ranges::binary_search(fixes_[robot], step);
  }

  [[nodiscard]] const std::vector<LinkedTeam>& teams() const { return teams_; }
  /// A place in `teams()`, or -1 for a body without links.
  [[nodiscard]] int team_of(int body) const { return team_of_[body]; }

 private:
  void find_teams();

  const Problem& problem_;
  const Plan& plan_;
  int steps_;
  std::vector<NominalPositions> nominal_;
  std::vector<const LinearModel*> models_;
  std::deque<LinearModel> regained_;  ///< models whose gain the plan replaces
  std::vector<std::vector<int>> fixes_;
  std::vector<LinkedTeam> teams_;
  std::vector<int> team_of_;
};

}  // namespace ccmrmp
