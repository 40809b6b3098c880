#include "ccmrmp/fleet/dispatcher.hpp"

#include <utility>

#include "ccmrmp/fleet/make_way.hpp"

namespace ccmrmp::fleet {

Dispatcher::Dispatcher(wheeled::RoutePlanner& planner, Schedule& schedule)
    : planner_(&planner),
      world_(&planner.world),
      schedule_(&schedule),
      budget_(schedule.robots()),
      router_(planner, schedule, budget_),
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

/// Each trip gets one round of long searches, whatever the budget says, so that none waits for good.
bool Dispatcher::may_run_long(const Trip& trip) const {
  return budget_.may_run_long() ||
         (trip.failures >= kFleet.overdue && trip.failures < kFleet.overdue + kFleet.overdue_attempts);
}

/// A search on behalf of a trip: for its robot, or for one that makes way for it.
std::optional<Route> Dispatcher::search(Agent& agent, int stop, const Trip& trip) {
  const int level = trips_[agent.index].level;
  if (trip.failures > kFleet.quick_attempts) router_.allow_turning(agent);
  const bool is_hard = trip.failures >= kFleet.quick_attempts || level > 0;
  return router_.search(agent, (*schedule_)[agent.index].arrival(stop),
                        {level, trip.failures, is_hard && may_run_long(trip)});
}

/// Replaces the route after a stop, if one is found that ends before `latest`.
bool Dispatcher::route_to_goal(int robot, int stop, double latest) {
  Trip& trip = trips_[robot];
  Itinerary& itinerary = (*schedule_)[robot];
  Agent agent = agent_at(robot, stop);
  const std::optional<Route> route = search(agent, stop, trip);
  if (!route || (!route->empty() && route->back().arrive >= latest)) return false;
  if (budget_.has_time() || trip.failures > kFleet.quick_attempts) {
    if (!router_.adopt(agent, stop, *route)) return false;
  } else {
    router_.reserve(agent, stop, *route);
    rough_ = {robot, static_cast<int>(route->size())};
  }
  itinerary.goal = itinerary.size();
  trip.is_redirected = false;
  return true;
}

void Dispatcher::smooth_rough_route() {
  const auto [robot, moves] = std::exchange(rough_, {});
  if (robot == Itinerary::kNone) return;
  Itinerary& itinerary = (*schedule_)[robot];
  if (itinerary.goal != itinerary.size()) return;  // it has been cut short, or sent elsewhere
  const int stop = itinerary.size() - moves;
  if (router_.smooth_end(agent_at(robot, stop), stop)) itinerary.goal = itinerary.size();
}

/// A route among the fixed robots only. If a long search finds none even without those, the trip gets a finer
/// resolution, and at last is given up.
std::optional<Route> Dispatcher::route_alone(const Agent& agent) {
  constexpr int kThorough = 2 * (kFleet.quick_attempts / 2 + 1);  // failures; patient, and no finer
  Trip& trip = trips_[agent.index];
  const SearchEffort effort{trip.level, kThorough, may_run_long(trip)};
  wheeled::RoutePlanner::Scope scope(*planner_);
  for (int other = 0; other < schedule_->robots(); ++other) {
    if (is_fixed_[other] == 0 || !(*schedule_)[other].stays()) scope.hide(other);
  }
  std::optional<Route> route = router_.search(agent, 0, effort);
  if (route || !effort.may_run_long) return route;
  for (int other = 0; other < schedule_->robots(); ++other) scope.hide(other);
  if (std::ranges::count(is_fixed_, 1) > 0 && router_.search(agent, 0, effort)) return std::nullopt;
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
    budget_.spend(static_cast<double>(result.work));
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
    const int stop = (*schedule_)[other].size();
    Agent mover = router_.agent_at(other, stop, {{refuge}, true}, {});
    const std::optional<Route> route = search(mover, stop, trip);
    if (!route || !router_.adopt(mover, stop, *route)) return false;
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
    if (std::exchange(trip.is_way_clear, false) || clear_way(robot, now)) {
      trip.is_way_clear = !budget_.has_time();
      if (trip.is_way_clear) return;  // the search is left for another step
      is_routed = route_to_goal(robot, itinerary.size(), kInfinity);
    }
  }
  const double pause = doubled(trip.has_arrived ? 1 : kFleet.least_retry, trip.failures, kFleet.most_retry);
  const bool is_first = trip.failures == 0 && !trip.has_arrived;
  trip.next_attempt =
      is_routed || is_first ? now : now + escape(robot) * pause * planner_->random.uniform(0.5, 1);
  trip.as_ordered = trip.as_routed = now + itinerary.finish();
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

void Dispatcher::shorten_waits(double now) {
  const auto end_of = [&](int robot) { return now + (*schedule_)[robot].finish(); };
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
    if (!may_search()) return;
    Trip& trip = trips_[robot];
    const Itinerary& itinerary = (*schedule_)[robot];
    router_.reorder(agent_at(robot, itinerary.granted));
    if (itinerary.goal == itinerary.size() && is_delayed(robot, trip.as_routed, kFleet.reroute_delay)) {
      route_to_goal(robot, itinerary.granted, itinerary.finish() - kFleet.reroute_gain * escape(robot));
      trip.as_routed = end_of(robot);
    }
    trip.as_ordered = end_of(robot);
  }
}

void Dispatcher::run(double now) {
  budget_.begin_step();
  std::vector<std::pair<double, int>> due;
  const auto is_due = [&](int robot) {
    return needs_route(robot) && can_move(robot) && trips_[robot].next_attempt <= now;
  };
  for (int robot = 0; robot < schedule_->robots(); ++robot) {
    if (is_due(robot)) due.emplace_back(trips_[robot].next_attempt, robot);
  }
  const bool has_work = budget_.has_credit() && (!due.empty() || now >= next_update_);
  if (!has_work && rough_.robot == Itinerary::kNone) return;
  schedule_->update();
  next_update_ = now + update_period_;
  smooth_rough_route();
  std::ranges::sort(due);
  for (const auto& [time, robot] : due) {
    if (may_search() && is_due(robot)) attempt(robot, now);
  }
  if (may_search()) shorten_waits(now);
}

void Dispatcher::archive(Archive& archive) {
  for (Trip& trip : trips_) trip.archive(archive);
  archive(is_fixed_, budget_, rough_, next_update_, planner_->random);
}

}  // namespace ccmrmp::fleet
