#include "ccmrmp/fleet/dispatcher.hpp"

#include <utility>

#include "ccmrmp/feasibility/no_plan.hpp"
#include "ccmrmp/fleet/make_way.hpp"
#include "ccmrmp/fleet/tuning.hpp"
#include "ccmrmp/wheeled/driving.hpp"

namespace ccmrmp::fleet {
namespace {

double doubled(double least, int times, double most) {
  return std::min(std::ldexp(least, std::min(times, 30)), most);
}

}  // namespace

Dispatcher::Dispatcher(wheeled::RoutePlanner& planner, Schedule& schedule)
    : planner_(&planner),
      world_(&planner.world),
      schedule_(&schedule),
      trips_(schedule.robots()),
      is_fixed_(trips_.size()) {
  for (int robot = 0; robot < schedule.robots(); ++robot)
    update_period_ = std::min(update_period_, kFleet.update_period * escape(robot));
}

/// A robot that has made way goes back to its goal once it has got to its refuge.
bool Dispatcher::needs_route(int robot) const {
  const Trip& trip = trips_[robot];
  const Itinerary& itinerary = (*schedule_)[robot];
  return !trip.is_in_goal && !trip.is_given_up && itinerary.goal == Itinerary::kNone &&
         (!trip.has_arrived || itinerary.is_done());
}

void Dispatcher::retry_all(double now) {
  for (Trip& trip : trips_) {
    trip.next_attempt = std::min(trip.next_attempt, now);
    trip.failures = std::min(trip.failures, 1);
  }
}

/// The robot on a trip from a stop, with margins that allow for what is near both ends.
Agent Dispatcher::agent_at(int robot, int stop, const Goal& goal, const Agent::End& parking) {
  const Footprint standing = (*schedule_)[robot].standing(stop);
  Agent agent = world_->agents[robot];
  agent.start = standing.from;
  agent.run_in = {};
  agent.goal = goal;
  wheeled::measure_ends({&agent, 1}, {}, world_->obstacles);
  agent.ends[1].to_robots = parking.to_robots;
  agent.ends[1].needs_outline = parking.needs_outline;
  if (standing.margin < agent.robot_margin() || standing.is_exact) {
    planner_->table.for_each_overlap({*standing.body, standing.from, {}, agent.robot_margin()}, -kInfinity,
                                     kInfinity, [&](int other, const wheeled::Claim& /*claim*/) {
                                       if (other == robot) return;
                                       agent.ends[0].to_robots = standing.margin;
                                       agent.ends[0].needs_outline = standing.is_exact;
                                     });
  }
  if (const auto linear = world_->holonomic.find(robot); linear != world_->holonomic.end()) {
    Eigen::VectorXd& state = linear->second.robot.start;  // from which its routes are timed
    state.setZero();
    state[0] = agent.start.x;
    state[1] = agent.start.y;
  }
  return agent;
}

std::optional<Route> Dispatcher::search(const Agent& agent, double time, int level, int failures) {
  constexpr double kOfBottleneck = 0.8;  // a route cannot keep exactly to the middle of a door
  const int finer = failures > kFleet.quick_attempts && failures % 2 == 1 ? 1 : 0;
  wheeled::SearchSettings settings = planner_->settings(level + finer, failures > 0);
  settings.patience =
      doubled(kFleet.patience, std::max(0, failures + 1 - kFleet.quick_attempts), kFleet.most_patience) /
      (1 + 2 * finer);
  // The guide counts no stops, so it says too little for a robot that takes long to make one.
  const Vehicle& vehicle = *agent.vehicle;
  settings.weight *=
      std::max(1.0, vehicle.stop_seconds() * vehicle.limits.max_speed / (kFleet.quick_stop * vehicle.size));
  has_searched_ = true;
  try {
    wheeled::SearchResult result = planner_->plan({agent, agent.start, time, agent.goal}, settings);
    credit_ -= static_cast<double>(result.work) +
               kFleet.work_per_move * static_cast<double>(result.route ? result.route->size() : 0);
    const auto is_too_narrow = [&](const Move& move) {
      return move.clearance < agent.wall_margin(position(move.from), kOfBottleneck * least_room(agent));
    };
    if (result.route && std::ranges::any_of(*result.route, is_too_narrow)) return std::nullopt;
    return std::move(result.route);
  } catch (const NoPlan&) {  // it could not be steered along the route
    return std::nullopt;
  }
}

void Dispatcher::adopt(const Agent& agent, int stop, const Route& route) {
  Route unhindered = route;
  if (!route.empty()) time_unhindered(*world_, agent, unhindered);
  std::vector<double> seconds;
  double time = 0;
  for (const Move& move : unhindered) seconds.push_back(move.arrive - std::exchange(time, move.arrive));
  schedule_->replace(agent, stop, route, seconds);
}

/// Replaces the route after a stop, if one is found that ends before `latest`.
bool Dispatcher::route_to_goal(int robot, int stop, double latest) {
  Trip& trip = trips_[robot];
  Itinerary& itinerary = (*schedule_)[robot];
  const Agent agent = agent_at(robot, stop);
  const std::optional<Route> route = search(agent, itinerary.arrival(stop), trip.level, trip.failures);
  if (!route || (!route->empty() && route->back().arrive >= latest)) return false;
  adopt(agent, stop, *route);
  itinerary.goal = itinerary.size();
  trip.is_redirected = false;
  return true;
}

/// A route among the fixed robots only. Without one the trip gets a finer resolution, and at last is given
/// up.
std::optional<Route> Dispatcher::route_alone(const Agent& agent) {
  constexpr int kThorough = 2 * (kFleet.quick_attempts / 2 + 1);  // failures; patient, and no finer
  Trip& trip = trips_[agent.index];
  wheeled::RoutePlanner::Scope scope(*planner_);
  const auto hide = [&](std::uint8_t is_fixed) {
    for (int other = 0; other < schedule_->robots(); ++other) {
      if (is_fixed_[other] == is_fixed || !(*schedule_)[other].is_done()) scope.hide(other);
    }
  };
  hide(0);
  std::optional<Route> route = search(agent, 0, trip.level, kThorough);
  if (route) return route;
  hide(1);
  if (std::ranges::count(is_fixed_, 1) > 0 && search(agent, 0, trip.level, kThorough)) return std::nullopt;
  trip.is_given_up = trip.level == kFleet.most_level;
  trip.level = std::min(trip.level + 1, kFleet.most_level);
  return std::nullopt;
}

/// Sends aside those who will be parked on the robot's way. False if the way stays closed.
bool Dispatcher::clear_way(int robot, double now) {
  constexpr double kMostSlack = 0.3;  // sizes
  const Trip& trip = trips_[robot];
  const Agent agent = agent_at(robot, (*schedule_)[robot].size());
  const double slack = trip.failures > 1 ? planner_->random.uniform(0, kMostSlack) : 0;
  const auto find = [&](const Route* route) {
    WayResult result = make_way({agent, trip.level, slack, route}, *world_, *schedule_, planner_->table,
                                is_fixed_, planner_->random);
    credit_ -= static_cast<double>(result.work);
    return std::move(result.asides);
  };
  std::optional<std::vector<Aside>> asides = find(nullptr);
  // The grid knows the robot's width, but not its length nor how it turns.
  const bool may_be_wrong = asides ? asides->empty() : std::ranges::count(is_fixed_, 1) == 0;
  if (may_be_wrong && trip.failures % 2 == 0) {
    const std::optional<Route> route = route_alone(agent);
    asides = route ? find(&*route) : std::nullopt;
  }
  if (!asides) return false;
  for (const auto& [other, refuge] : *asides) {
    const Itinerary& itinerary = (*schedule_)[other];
    const int stop = itinerary.size();
    const Agent mover = agent_at(other, stop, {{refuge}, true}, {});
    const std::optional<Route> route =
        search(mover, itinerary.arrival(stop), trips_[other].level, trip.failures);
    if (!route) return false;
    adopt(mover, stop, *route);
    if (other == robot) continue;
    trips_[other].is_in_goal = false;
    trips_[other].next_attempt = std::max(trips_[other].next_attempt, now + escape(other));
  }
  return true;
}

/// Ends a route that does not lead to the goal, at the first stop that is in nobody's way. A robot does not
/// drive far toward an old goal for that: those who would come by are planned again instead.
void Dispatcher::end_route(int robot) {
  const Itinerary& itinerary = (*schedule_)[robot];
  int stop = itinerary.granted;
  while (stop < itinerary.size() && !schedule_->can_park(robot, stop)) ++stop;
  const bool is_far = itinerary.arrival(stop) > itinerary.arrival(itinerary.granted) + escape(robot) / 2;
  schedule_->end_at(robot,
                    std::exchange(trips_[robot].is_redirected, false) && is_far ? itinerary.granted : stop);
}

/// The first attempt is a quick search from the nearest stop. Later ones end the old route early, make way,
/// and search longer. A robot that has arrived before makes nobody move.
void Dispatcher::attempt(int robot, double now) {
  Trip& trip = trips_[robot];
  const Itinerary& itinerary = (*schedule_)[robot];
  bool is_routed = false;
  if (trip.failures == 0 || trip.has_arrived) {
    trip.failures = std::min(trip.failures, 2);
    is_routed = route_to_goal(robot, itinerary.granted, kInfinity);
  } else {
    end_route(robot);
    is_routed = clear_way(robot, now) && route_to_goal(robot, itinerary.size(), kInfinity);
  }
  const double pause = doubled(trip.has_arrived ? 1 : kFleet.least_retry, trip.failures, kFleet.most_retry);
  const bool is_first = trip.failures == 0 && !trip.has_arrived;
  trip.next_attempt =
      is_routed || is_first ? now : now + escape(robot) * pause * planner_->random.uniform(0.5, 1);
  trip.as_ordered = trip.as_routed = now + itinerary.arrival(itinerary.size());
  trip.failures = is_routed ? 0 : trip.failures + 1;
}

void Dispatcher::start(const Deadline& deadline) {
  // Most of those who fail at first have their goal at another's start, which is free once that has a route.
  for (int round = 0; round < 3; ++round) {
    for (int robot = 0; robot < schedule_->robots(); ++robot) {
      if (deadline.expired()) throw OutOfTime();
      if (round == 1) trips_[robot].failures = 0;
      if (needs_route(robot)) attempt(robot, 0);
    }
  }
  credit_ = 0;
}

/// The seconds that it is expected to wait for others within the horizon.
double Dispatcher::wait_ahead(int robot) const {
  const Itinerary& itinerary = (*schedule_)[robot];
  const double horizon = kFleet.horizon * escape(robot);
  double wait = 0;
  for (int stop = itinerary.granted; stop < itinerary.size() && itinerary.arrival(stop) < horizon; ++stop)
    wait += itinerary.actions[stop].move.depart - itinerary.arrival(stop);
  return wait;
}

/// Gives the same moves the earliest times that are free, so that it passes before those who are late.
void Dispatcher::reorder(int robot) {
  Itinerary& itinerary = (*schedule_)[robot];
  const int stop = itinerary.granted;
  Route route;
  std::vector<double> seconds;
  for (const Action& action : std::span(itinerary.actions).subspan(stop)) {
    route.push_back({action.move.from, action.move.segment, 0, action.seconds, action.move.clearance});
    seconds.push_back(action.seconds);
  }
  credit_ -= kFleet.work_per_move * static_cast<double>(route.size()) / 2;
  const Agent agent = agent_at(robot, stop);
  const double latest = itinerary.arrival(itinerary.size()) + kFleet.reorder_delay * escape(robot) / 2;
  wheeled::RoutePlanner::Scope scope(*planner_);
  scope.hide(robot);
  const wheeled::MoveValidator validator(agent, world_->obstacles, planner_->table, 0);
  if (!validator.schedule(route, itinerary.arrival(stop), latest, kInfinity)) return;
  double gain = 0;
  for (std::size_t i = 0; i < route.size(); ++i)
    gain = std::max(gain, itinerary.actions[stop + i].move.depart - route[i].depart);
  if (gain < kFleet.reorder_delay * escape(robot)) return;
  const int after_goal = itinerary.size() - itinerary.goal;
  const bool has_goal = itinerary.goal != Itinerary::kNone;
  schedule_->replace(agent, stop, route, seconds);
  if (has_goal) itinerary.goal = itinerary.size() - after_goal;
}

void Dispatcher::shorten_waits(double now) {
  const auto end_of = [&](int robot) {
    return now + (*schedule_)[robot].arrival((*schedule_)[robot].size());
  };
  const auto is_delayed = [&](int robot, double expected, double escapes) {
    const double least = escapes * escape(robot);
    return end_of(robot) > expected + least && wait_ahead(robot) > least;
  };
  std::vector<std::pair<double, int>> delayed;
  for (int robot = 0; robot < schedule_->robots(); ++robot) {
    Trip& trip = trips_[robot];
    trip.as_ordered = std::min(trip.as_ordered, end_of(robot));
    trip.as_routed = std::min(trip.as_routed, end_of(robot));
    if (can_move(robot) && is_delayed(robot, trip.as_ordered, kFleet.reorder_delay))
      delayed.emplace_back(trip.as_ordered - end_of(robot), robot);
  }
  std::ranges::sort(delayed);
  for (const auto& [lead, robot] : delayed) {
    if (credit_ <= 0) return;
    Trip& trip = trips_[robot];
    const Itinerary& itinerary = (*schedule_)[robot];
    reorder(robot);
    if (itinerary.goal == itinerary.size() && is_delayed(robot, trip.as_routed, kFleet.reroute_delay)) {
      if (!may_search()) return;
      route_to_goal(robot, itinerary.granted, end_of(robot) - now - kFleet.reroute_gain * escape(robot));
      trip.as_routed = end_of(robot);
    }
    trip.as_ordered = end_of(robot);
  }
}

bool Dispatcher::may_search() const { return credit_ > (has_searched_ ? kFleet.work_per_search : 0); }

void Dispatcher::run(double now) {
  credit_ = std::min(credit_, 0.0) + kFleet.work + kFleet.work_per_robot * schedule_->robots();
  has_searched_ = false;
  std::vector<std::pair<double, int>> due;
  const auto is_due = [&](int robot) {
    return needs_route(robot) && can_move(robot) && trips_[robot].next_attempt <= now;
  };
  for (int robot = 0; robot < schedule_->robots(); ++robot) {
    if (is_due(robot)) due.emplace_back(trips_[robot].next_attempt, robot);
  }
  if (credit_ <= 0 || (due.empty() && now < next_update_)) return;
  schedule_->update();
  next_update_ = now + update_period_;
  std::ranges::sort(due);
  for (const auto& [time, robot] : due) {
    if (may_search() && is_due(robot)) attempt(robot, now);
  }
  if (may_search()) shorten_waits(now);
}

void Dispatcher::archive(Archive& archive) {
  for (Trip& trip : trips_) trip.archive(archive);
  archive(is_fixed_, credit_, next_update_, planner_->random);
}

}  // namespace ccmrmp::fleet
