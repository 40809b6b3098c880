#include "ccmrmp/fleet/router.hpp"

#include <utility>

#include "ccmrmp/feasibility/no_plan.hpp"
#include "ccmrmp/wheeled/driving.hpp"
#include "ccmrmp/wheeled/smoothing.hpp"

namespace ccmrmp::fleet {
namespace {

using Scope = wheeled::RoutePlanner::Scope;

bool is_too_narrow(const Agent& agent, const Route& route) {
  constexpr double kOfBottleneck = 0.8;  // a route cannot keep exactly to the middle of a door
  return std::ranges::any_of(route, [&](const Move& move) {
    return move.clearance < agent.wall_margin(position(move.from), kOfBottleneck * least_room(agent));
  });
}

}  // namespace

Agent Router::agent_at(int robot, int stop, const Goal& goal, const Agent::End& parking) {
  const Footprint standing = (*schedule_)[robot].standing(stop);
  Agent agent = world_->agents[robot];
  agent.start = standing.from;
  agent.run_in = {};
  agent.goal = goal;
  wheeled::measure_ends({&agent, 1}, {}, world_->obstacles);
  agent.ends[1].to_robots = parking.to_robots;
  agent.ends[1].needs_outline = parking.needs_outline;
  if (standing.margin < agent.robot_margin() || standing.is_exact) {
    agent.ends[0].to_robots = standing.margin;
    agent.ends[0].needs_outline = standing.is_exact;
    bool has_neighbour = false;
    planner_->table.for_each_overlap(
        {*standing.body, standing.from, {}, agent.robot_margin()}, -kInfinity, kInfinity,
        [&](int other, const wheeled::Claim& /*claim*/) { has_neighbour = has_neighbour || other != robot; });
    if (!has_neighbour) agent.ends[0] = {agent.ends[0].place, agent.ends[0].to_walls};
  }
  if (const auto linear = world_->holonomic.find(robot); linear != world_->holonomic.end()) {
    Eigen::VectorXd& state = linear->second.robot.start;  // from which its routes are timed
    state.setZero();
    state[0] = agent.start.x;
    state[1] = agent.start.y;
  }
  return agent;
}

void Router::allow_turning(Agent& agent) const {
  const wheeled::Body turning({}, agent.vehicle->body.reach());
  double& margin = agent.ends[0].to_robots;
  planner_->table.for_each_overlap({turning, agent.start, {}, agent.robot_margin()}, -kInfinity, kInfinity,
                                   [&](int other, const wheeled::Claim& claim) {
                                     if (other != agent.index && claim.end == kInfinity)
                                       margin = std::min(margin, kFleet.turning_margin * agent.tube);
                                   });
}

wheeled::SearchSettings Router::settings(const Agent& agent, const SearchEffort& effort) {
  const Vehicle& vehicle = *agent.vehicle;
  const int finer = effort.failures > kFleet.quick_attempts && effort.failures % 2 == 1 ? 1 : 0;
  wheeled::SearchSettings settings = planner_->settings(effort.level + finer, effort.failures > 0);
  // The guide counts no stops, so it says too little for a robot that takes long to make one.
  settings.weight *=
      std::max(1.0, vehicle.stop_seconds() * vehicle.limits.max_speed / (kFleet.quick_stop * vehicle.size));
  settings.patience =
      doubled(kFleet.patience, effort.failures + 1 - kFleet.quick_attempts, kFleet.most_patience) /
      std::pow(wheeled::kTuning.level_growth, finer);
  if (effort.may_run_long) return settings;
  const int level = settings.resolution.level;
  const double cells =
      (position(agent.goal.spots[0]) - position(agent.start)).norm() / world_->guide(vehicle, level).side();
  const double expansions = wheeled::expansion_budget(cells, level);
  const bool has_two_trees = !vehicle.can_spin() || level > 0;
  settings.patience = std::min(settings.patience,
                               (has_two_trees ? kFleet.quick_manoeuvre : kFleet.quick_search) / expansions);
  return settings;
}

std::optional<Route> Router::search(const Agent& agent, double time, const SearchEffort& effort) {
  const wheeled::SearchSettings chosen = settings(agent, effort);
  Scope scope(*planner_);
  scope.hide(agent.index);
  wheeled::SearchResult result =
      search_route({agent, agent.start, time, agent.goal}, chosen, world_->obstacles, planner_->table,
                   world_->guide(*agent.vehicle, chosen.resolution.level), world_->deadline);
  budget_->spend(static_cast<double>(result.work));
  if (result.route && is_too_narrow(agent, *result.route)) {
    smooth(agent, *result.route);
    if (is_too_narrow(agent, *result.route)) return std::nullopt;
  }
  return std::move(result.route);
}

/// The robot's own slot must be hidden.
void Router::smooth(const Agent& agent, Route& route) {
  if (route.empty()) return;
  wheeled::smooth(route, agent, agent.goal.any_heading, world_->obstacles, planner_->table, world_->deadline);
  budget_->spend((agent.vehicle->can_spin() ? kFleet.work_to_smooth : kFleet.work_to_smooth_car) *
                 static_cast<double>(route.size()));
}

void Router::reserve(const Agent& agent, int stop, const Route& route) {
  std::vector<double> seconds;
  seconds.reserve(route.size());
  for (const Move& move : route) seconds.push_back(move.arrive - move.depart);
  schedule_->replace(agent, stop, route, seconds);
}

bool Router::adopt(const Agent& agent, int stop, Route route) {
  Scope scope(*planner_);
  scope.hide(agent.index);
  Route smoothed = route;
  smooth(agent, smoothed);
  if (!is_too_narrow(agent, smoothed)) route = std::move(smoothed);
  std::vector<double> seconds;
  if (!route.empty()) {
    Route timed = route;
    try {
      time_unhindered(*world_, agent, timed);
    } catch (const NoPlan&) {
      return false;
    }
    double last = 0;
    for (const Move& move : timed) seconds.push_back(move.arrive - std::exchange(last, move.arrive));
    // True times replace the estimates, unless the robot then misses its turn somewhere.
    const double begin = (*schedule_)[agent.index].arrival(stop),
                 latest = std::max(route.back().arrive, begin + last) + agent.vehicle->escape_seconds();
    const wheeled::MoveValidator validator(agent, world_->obstacles, planner_->table, 0);
    if (validator.schedule(timed, begin, latest, kInfinity)) route = std::move(timed);
  }
  schedule_->replace(agent, stop, route, seconds);
  return true;
}

bool Router::smooth_end(const Agent& agent, int stop) {
  Route route;
  for (const Action& action : std::span((*schedule_)[agent.index].actions).subspan(stop))
    route.push_back(action.move);
  return adopt(agent, stop, std::move(route));
}

void Router::reorder(const Agent& agent) {
  Itinerary& itinerary = (*schedule_)[agent.index];
  const int stop = itinerary.granted;
  Route route;
  std::vector<double> seconds;
  for (const Action& action : std::span(itinerary.actions).subspan(stop)) {
    route.push_back({action.move.from, action.move.segment, 0, action.seconds, action.move.clearance});
    seconds.push_back(action.seconds);
  }
  budget_->spend(kFleet.work_to_reorder * static_cast<double>(route.size()));
  const double least_gain = kFleet.reorder_delay * agent.vehicle->escape_seconds();
  Scope scope(*planner_);
  scope.hide(agent.index);
  const wheeled::MoveValidator validator(agent, world_->obstacles, planner_->table, 0);
  if (!validator.schedule(route, itinerary.arrival(stop), itinerary.finish() + least_gain / 2, kInfinity))
    return;
  double gain = 0;
  for (std::size_t i = 0; i < route.size(); ++i)
    gain = std::max(gain, itinerary.actions[stop + i].move.depart - route[i].depart);
  if (gain < least_gain) return;
  const int after_goal = itinerary.size() - itinerary.goal;
  const bool has_goal = itinerary.goal != Itinerary::kNone;
  schedule_->replace(agent, stop, route, seconds);
  if (has_goal) itinerary.goal = itinerary.size() - after_goal;
}

}  // namespace ccmrmp::fleet
