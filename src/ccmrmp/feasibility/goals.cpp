#include "ccmrmp/feasibility/goals.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <set>
#include <tuple>

#include "ccmrmp/base/bisect.hpp"
#include "ccmrmp/base/invalid_input.hpp"
#include "ccmrmp/feasibility/covariances.hpp"
#include "ccmrmp/feasibility/no_plan.hpp"
#include "ccmrmp/feasibility/reach.hpp"
#include "ccmrmp/geometry/box_grid.hpp"
#include "ccmrmp/risk/ball.hpp"

namespace ccmrmp {
namespace {

/// The least x in [0, high] at which a monotone condition holds, rounded up.
template <class Condition>
double least_where(double high, Condition&& holds) {
  return bisect({0, high}, 20, holds).high;
}

/// Robots with equal keys can end equally far from their goals' centres.
auto goal_key(const Robot& robot) {
  return std::tuple(robot.model.get(), robot.goal_radius, robot.sensing.has_value(), is_blind(robot));
}

/// A Gaussian is likeliest to be in a ball when it is centred on it, and likelier the smaller its covariance
/// (Anderson 1955).
void require_large_enough(const Problem& problem, int index, int from, const Deadline& deadline) {
  const Robot& robot = problem.robots[index];
  const int dim = problem.workspace.dim;
  const auto may_hold = [&](const Spread& spread) {
    return deadline.expired() || !(ball_upper(Vec3::Zero(), spread, robot.goal_radius, dim) < problem.p_safe);
  };
  const bool fixed = has_fixed_covariances(problem, robot);
  Spread last = fixed ? covariances_until(*robot.model, from).back() : covariance_floor(problem, robot, from);
  if (may_hold(last)) return;
  if (fixed) {
    const std::vector<CovariancePhase> phases = covariance_phases(*robot.model, from, deadline);
    if (phases.empty() || std::ranges::any_of(phases, may_hold, &CovariancePhase::spread)) return;
    last = phases.back().spread;
  }
  const double needed = least_where(robot.goal_radius + 10 * last.deviation, [&](double radius) {
    return ball_lower(Vec3::Zero(), last, radius, dim) >= 1 - 0.945 * (1 - problem.p_safe);
  });
  std::string cause = fixed ? gain_assumption(robot) : "";
  if (is_blind(robot) && !has_links(problem)) cause = ", as it can never get a fix";
  if (has_links(problem) && std::ranges::all_of(problem.robots, is_blind))
    cause = ", as nobody in the team can ever get a fix";
  throw Infeasible(message("robot ", robot.name, " cannot be in its goal with probability ", problem.p_safe,
                           ": goal_radius is ", robot.goal_radius, ", and its uncertainty needs ",
                           fixed ? "" : "at least ", std::setprecision(3), 1.01 * needed, cause),
                   {index}, robot.goal);
}

/// Two robots whose goals' centres are too close for their bodies must be able to end far enough off them.
void require_room_for_all(const Problem& problem, int from, const Deadline& deadline) {
  const std::vector<Robot>& robots = problem.robots;
  std::map<decltype(goal_key(robots[0])), double> known;
  const auto farthest = [&](const Robot& robot) {
    const auto [entry, is_new] = known.try_emplace(goal_key(robot));
    if (is_new) entry->second = farthest_end(problem, robot, from, deadline);
    return entry->second;
  };
  const double radii = goal_radii(problem.p_safe);
  const auto require_room = [&](int i, int j) {
    const Robot &a = robots[i], &b = robots[j];
    const double apart = (a.goal - b.goal).norm(), contact = a.radius + b.radius;
    const auto suffices = [&](double distance) { return distance >= contact * (1 - 1e-6); };
    if (suffices(apart)) return;
    double most = apart + radii * (a.goal_radius + b.goal_radius);
    const char* assumption = "";
    if (suffices(most)) {
      most = apart + farthest(a) + farthest(b);
      assumption = gain_assumption(a.model->gain_is_given ? b : a);
    }
    if (suffices(most)) return;
    throw Infeasible(message("robots ", a.name, " and ", b.name, " cannot both be in their goals", assumption,
                             ": those keep them within ", std::setprecision(3), most,
                             " of each other, and their bodies need ", contact),
                     {i, j}, (a.goal + b.goal) / 2);
  };
  std::vector<Extent> bodies;
  bodies.reserve(robots.size());
  for (const Robot& robot : robots) bodies.push_back(Extent{robot.goal, robot.goal}.grown(robot.radius));
  BoxGrid grid;
  grid.build(bodies);
  for (int i = 0; i < std::ssize(robots) && !deadline.expired(); ++i) {
    grid.for_each_meeting(bodies[i], [&](int j) {
      if (i < j) require_room(i, j);
    });
  }
}

}  // namespace

/// For a mean inside the goal, a smaller isotropic covariance gives a higher chance of being in it.
double farthest_end(const Problem& problem, const Robot& robot, int from, const Deadline& deadline) {
  const double radius = robot.goal_radius;
  if (problem.p_safe < 0.5 || !has_fixed_covariances(problem, robot) || deadline.expired())
    return goal_radii(problem.p_safe) * radius;
  const std::vector<CovariancePhase> phases = covariance_phases(*robot.model, from, deadline);
  if (phases.empty() || one_axis(*robot.model).dim != 1) return radius;
  const Spread least =
      std::ranges::min(phases, {}, [](const auto& phase) { return phase.spread.variance; }).spread;
  return least_where(radius, [&](double offset) {
    return ball_upper({offset, 0, 0}, least, radius, problem.workspace.dim) < problem.p_safe;
  });
}

void require_attainable_goals(const Problem& problem, const Deadline& deadline) {
  const int from = least_horizon(problem);
  for (const Robot& robot : problem.robots) {
    if (from > kMaxSteps &&
        Reach(problem, robot).steps_to_rest_in({robot.goal, goal_radii(problem.p_safe) * robot.goal_radius}) >
            kMaxSteps) {
      throw InvalidInput(message("robot ", robot.name, " needs more than ", kMaxSteps, " steps of dt ",
                                 problem.dt, " to reach its goal; a plan has at most that many"));
    }
  }
  std::set<decltype(goal_key(problem.robots[0]))> judged;
  for (int robot = 0; robot < std::ssize(problem.robots); ++robot) {
    if (!judged.insert(goal_key(problem.robots[robot])).second) continue;
    if (deadline.expired()) return;
    require_large_enough(problem, robot, from, deadline);
  }
  require_room_for_all(problem, from, deadline);
}

}  // namespace ccmrmp
