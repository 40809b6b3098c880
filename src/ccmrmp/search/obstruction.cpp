#include "ccmrmp/search/obstruction.hpp"

#include <algorithm>
#include <cmath>
#include <iomanip>

#include "ccmrmp/base/invalid_input.hpp"
#include "ccmrmp/geometry/enclosure.hpp"
#include "ccmrmp/risk/ball.hpp"
#include "ccmrmp/search/first_step.hpp"

namespace ccmrmp {
namespace {

/// The least x in [0, high] at which a monotone condition holds, rounded up.
template <class Condition>
double least_where(double high, Condition&& holds) {
  double low = 0;
  for (int halving = 0; halving < 30; ++halving) {
    const double middle = (low + high) / 2;
    (holds(middle) ? high : low) = middle;
  }
  return high;
}

bool is_blind(const Robot& robot) { return robot.sensing && robot.sensing->empty(); }

/// Only with `p_safe` of a half or more must a nominal path end inside its goal.
int earliest_last_step(const World& world) {
  if (world.problem.p_safe < 0.5) return 0;

  return std::ranges::max(world.agents, {}, &Agent::least_steps).least_steps;
}

Spread position_block(const Eigen::MatrixXd& covariance, int dim) {
  Mat3 block = Mat3::Zero();
  block.topLeftCorner(dim, dim) = covariance.topLeftCorner(dim, dim);
  return {block, dim};
}

/// No more than the least eigenvalue (Gershgorin's circles).
double least_eigenvalue(const Eigen::MatrixXd& m) {
  return (m.diagonal() + m.diagonal().cwiseAbs() - m.cwiseAbs().rowwise().sum()).minCoeff();
}

/// Covariances, one of which is at most the robot's at the team's last step, if that is `from` or later.
///
/// Relative measurements say nothing about an error that the whole team has in common. So where nobody has
/// fixes, n like robots are each at least 1/n as unsure as one alone; of unlike ones, the common part of
/// their position noise still adds up.
std::vector<Spread> least_spreads(const World& world, const Agent& agent, int from, bool nobody_sees) {
  const Problem& problem = world.problem;
  const Robot& robot = *agent.robot;
  const bool alone = !problem.cooperation || problem.robots.size() == 1;
  if (alone && agent.follows_table()) {
    const std::vector<Spread>& table = *agent.breed->table;
    return {table.begin() + std::min<std::ptrdiff_t>(from, std::ssize(table) - 1), table.end()};
  }
  const auto like = [&](const Robot& other) { return other.model == robot.model; };
  const auto built_in = [](const Robot& other) { return other.kind != ModelKind::linear; };
  if (is_blind(robot) && built_in(robot) &&
      (alone || (nobody_sees && std::ranges::all_of(problem.robots, like)))) {
    const double team = alone ? 1 : static_cast<double>(problem.robots.size());
    const Recursion& recursion = agent.breed->recursion;
    std::vector<double> covariance(recursion.size());
    recursion.start(covariance.data());
    std::vector<Spread> spreads;
    for (int step = 0; step <= from + 200; ++step) {
      if (step >= from) spreads.emplace_back(recursion.spread(covariance.data()).cov / team, world.dim());
      recursion.advance(covariance.data(), false, covariance.data());
    }
    // An integrator's variances are convex in time, so once they grow they go on growing.
    const Mat3 growth = spreads.back().cov - spreads[spreads.size() - 2].cov;
    if (least_eigenvalue(growth.topLeftCorner(world.dim(), world.dim())) >= 0) return spreads;
  }
  if (nobody_sees && std::ranges::all_of(problem.robots, built_in)) {
    double start = 0;
    double process = 0;
    for (const Robot& other : problem.robots) {
      start += 1 / std::max(0.0, least_eigenvalue(other.model->start_cov));
      process += 1 / std::max(0.0, least_eigenvalue(other.model->Q));
    }
    const int dim = world.dim();
    return {position_block(Eigen::MatrixXd::Identity(dim, dim) * (1 / start + from / process), dim)};
  }
  std::vector<Spread> spreads = {position_block(robot.model->Q, world.dim())};
  if (from == 0) spreads.push_back(position_block(robot.model->start_cov, world.dim()));
  return spreads;
}

/// Judges goals by the least covariances that their robots can end with.
class Goals {
 public:
  explicit Goals(const World& world)
      : world_(&world),
        from_(earliest_last_step(world)),
        nobody_sees_(std::ranges::all_of(world.problem.robots, is_blind)) {}

  /// A Gaussian is likeliest to be in a ball when it is centred on it (Anderson 1955).
  void require_large_enough(const Agent& agent) const {
    if (agent.follows_table() && agent.goal_slack > 0) return;
    const Robot& robot = *agent.robot;
    const std::vector<Spread> spreads = least_spreads(*world_, agent, from_, nobody_sees_);
    if (can_hold(spreads, 0, robot.goal_radius)) return;
    const double widest = spreads.back().deviation;
    const double needed = least_where(robot.goal_radius + 10 * widest, [&](double radius) {
      return ball_lower(Vec3::Zero(), spreads[is_blind(robot) ? 0 : spreads.size() - 1], radius,
                        world_->dim()) >= 1 - 0.95 * world_->budget.step;
    });
    const std::string shortfall =
        message("robot ", robot.name, " cannot be in its goal with probability ", world_->problem.p_safe,
                ": goal_radius is ", robot.goal_radius, ", and its uncertainty needs ",
                is_blind(robot) ? "at least " : "", std::setprecision(3), 1.01 * needed);
    if (!is_blind(robot)) throw Infeasible(shortfall + " with its present gain and noise");
    const bool team = nobody_sees_ && world_->problem.cooperation;
    throw Infeasible(shortfall +
                     (team ? ", as nobody in the team can ever get a fix" : ", as it can never get a fix"));
  }

  /// The robot's nominal position cannot end farther than this from its goal's centre.
  [[nodiscard]] double farthest(const Agent& agent) const {
    const double radius = agent.robot->goal_radius;
    if (world_->problem.p_safe < 0.5) return std::numeric_limits<double>::infinity();
    const std::vector<Spread> spreads = least_spreads(*world_, agent, from_, nobody_sees_);
    if (!agent.follows_table() || world_->problem.cooperation ||
        !std::ranges::all_of(spreads, &Spread::round))
      return radius;
    return least_where(radius, [&](double offset) { return !can_hold(spreads, offset, radius); });
  }

 private:
  [[nodiscard]] bool can_hold(const std::vector<Spread>& spreads, double offset, double radius) const {
    return std::ranges::any_of(spreads, [&](const Spread& spread) {
      return ball_upper({offset, 0, 0}, spread, radius, world_->dim()) >= world_->problem.p_safe;
    });
  }

  const World* world_;
  int from_;
  bool nobody_sees_;
};

void require_room_for_both(const Goals& goals, const Agent& a, const Agent& b) {
  const double apart = (a.robot->goal - b.robot->goal).norm();
  const double contact = a.robot->radius + b.robot->radius;
  if (apart + a.goal_slack + b.goal_slack >= contact) return;
  const double most = apart + goals.farthest(a) + goals.farthest(b);
  if (most >= contact) return;
  throw Infeasible(message("robots ", a.robot->name, " and ", b.robot->name,
                           " cannot both be in their goals: those keep them within ", std::setprecision(3),
                           most, " of each other, and their bodies need ", contact));
}

void require_safe_start(const World& world, const Robot& robot, const Deadline& deadline) {
  const FirstStepRisk risk = least_first_step_risk(world, robot, deadline);
  const double least = (risk.obstacles + risk.robots) * (1 - 1e-3), allowed = 1 - world.problem.p_safe;
  if (least <= allowed || earliest_last_step(world) == 0) return;  // a plan of no steps has no risk
  const std::string cause =
      risk.robots > risk.obstacles ? "robot " + risk.riskiest->name : "an obstacle or wall";
  throw Infeasible(message("robot ", robot.name, " starts too near ", cause,
                           ": however it moves, its risk at step 1 is at least ", std::setprecision(3),
                           least * 0.995, ", and p_safe allows ", allowed));
}

}  // namespace

void require_attainable_goals(const World& world) {
  const Goals goals(world);
  std::vector<const Agent*> by_x;
  double widest = 0;
  for (const Agent& agent : world.agents) {
    if (agent.least_steps > kMaxSteps && world.problem.p_safe >= 0.5) {
      throw InvalidInput(message("robot ", agent.robot->name, " needs more than ", kMaxSteps, " steps of dt ",
                                 world.problem.dt, " to reach its goal; a plan has at most that many"));
    }
    by_x.push_back(&agent);
    widest = std::max(widest, agent.robot->radius);
  }
  for (const Agent& agent : world.agents) goals.require_large_enough(agent);
  std::ranges::stable_sort(by_x, {}, [](const Agent* agent) { return agent->robot->goal.x(); });
  for (auto a = by_x.begin(); a != by_x.end(); ++a) {
    const double reach = (*a)->robot->goal.x() + (*a)->robot->radius + widest - (*a)->goal_slack;
    for (auto b = a + 1; b != by_x.end() && (*b)->robot->goal.x() < reach; ++b)
      require_room_for_both(goals, **a, **b);
  }
}

void require_open_way(const World& world, const Agent& agent, const Deadline& deadline) {
  const Robot& robot = *agent.robot;
  require_safe_start(world, robot, deadline);
  const Sphere goal{robot.goal, Goals(world).farthest(agent)};
  if (std::isfinite(goal.radius) &&
      is_cut_off(world.obstacles, robot.radius, agent.start_position(), goal, deadline)) {
    throw Infeasible(message("robot ", robot.name, " is walled off from its goal: its body, of radius ",
                             robot.radius, ", fits along no way from its start to there"));
  }
}

}  // namespace ccmrmp
