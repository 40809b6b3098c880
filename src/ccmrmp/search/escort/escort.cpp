#include "ccmrmp/search/escort/escort.hpp"

#include <array>
#include <map>
#include <utility>

#include "ccmrmp/base/shuffle.hpp"
#include "ccmrmp/search/escort/linked_spot.hpp"
#include "ccmrmp/search/escort/waypoints.hpp"
#include "ccmrmp/search/guided/dead_reckoning.hpp"
#include "ccmrmp/search/guided/guided.hpp"
#include "ccmrmp/search/guided/solve_queries.hpp"

namespace ccmrmp {
namespace {

constexpr int kVariants = 4;

/// Plans a group's robots one by one, on its own copy of the reservation table.
class ConvoyPlanner {
 public:
  /// Each `variant` has its own pace, waypoints, time of departure and order.
  ConvoyPlanner(const Request& request, LatticeCache& lattices, int effort, int variant,
                const Deadline& deadline)
      : world_(request.world),
        reservations_(*request.reservations),
        task_(request),
        group_(request.group),
        lattices_(&lattices),
        effort_(effort),
        variant_(variant),
        deadline_(&deadline) {
    task_.reservations = &reservations_;
    task_.seed += variant;
  }
  ConvoyPlanner(const ConvoyPlanner&) = delete;
  ConvoyPlanner& operator=(const ConvoyPlanner&) = delete;

  bool add(EscortGroup escorted) {
    Waypoints waypoints(*world_, escorted, reservations_.horizon(), variant_ % 2 == 1);
    Random random(task_.seed, escorted.escort);
    if (variant_ > 0 && !escorted.followers.empty()) {  // let other convoys go first
      const Agent& escort = world_->agents[escorted.escort];
      const int delay = random.below(1 + std::min(variant_, 4) * world_->expected_horizon / 12);
      waypoints.stops.insert(waypoints.stops.begin(), {escort.start_position(), escort.type->scale, delay});
    }
    if (!enter(lead(escorted, waypoints))) return false;
    const int horizon = paths_[escorted.escort]->track.arrival() + waypoints.followers_lag;
    if (variant_ > 1) shuffle(escorted.followers, random);
    std::vector<Beacon> beacons = {{escorted.escort, track_of(paths_[escorted.escort])}};
    for (std::span<const int> left = escorted.followers; !left.empty(); left = left.subspan(1)) {
      const int follower = left.front();
      if (!enter(follow(follower, left.subspan(1), beacons, horizon))) return false;
      beacons.push_back({follower, track_of(paths_[follower])});
    }
    return true;
  }

  [[nodiscard]] const PathPtr& path(int robot) const { return paths_.at(robot); }

 private:
  [[nodiscard]] double pace(const EscortGroup& escorted) const {
    constexpr std::array kShares = {0.84, 0.84, 0.63, 0.5};
    const double own = world_->agents[escorted.escort].dynamics().top_speed();
    double pace = 1;
    for (const int follower : escorted.followers) {
      const double theirs = world_->agents[follower].dynamics().top_speed();
      pace = std::min(pace, kShares.at(variant_ % kShares.size()) * theirs / own);
    }
    return pace;
  }

  PathPtr lead(const EscortGroup& escorted, const Waypoints& waypoints) {
    const Agent& agent = world_->agents[escorted.escort];
    Agent slowed = agent;
    if (const double share = pace(escorted); share < 1) slowed.type = &lattices_->slowed(*agent.type, share);
    task_.group = {escorted.escort};
    MotionValidator free(task_, agent);
    MotionValidator escorting(task_, slowed);
    Motion motion;
    for (const Waypoints::Waypoint& stop : waypoints.stops) {
      if (!travel(escorting, stop, false, motion)) return nullptr;
      const Waypoints::Waypoint wait{motion.positions.back(), agent.type->scale, motion.steps() + stop.dwell};
      if (stop.dwell > 0 && !travel(escorting, wait, false, motion)) return nullptr;
    }
    if (!travel(waypoints.alone_at_last ? free : escorting, waypoints.home, true, motion)) return nullptr;
    return free.path(motion);
  }

  /// Continues `motion` to rest at the waypoint.
  bool travel(MotionValidator& validator, const Waypoints::Waypoint& stop, bool parks, Motion& motion) {
    Query query(validator);
    if (!motion.positions.empty()) {
      query.state.assign(motion.last_state(), motion.last_state() + query.state.size());
      query.step = motion.steps();
      query.belief = validator.belief_after(motion.positions);
    }
    query.target = stop.place;
    query.slack = stop.slack;
    query.not_before = stop.not_before;
    query.not_after = expiry_;
    query.parks = parks;
    const auto found = solve_queries(task_, {&query, 1}, *lattices_, effort_ / 2, *deadline_);
    if (found) motion.append(found->front());
    return found.has_value();
  }

  /// `later` are the followers that are yet to be planned.
  PathPtr follow(int robot, std::span<const int> later, const std::vector<Beacon>& beacons, int horizon) {
    task_.group = {robot};
    MotionValidator validator(task_, world_->agents[robot], beacons);
    Query query(validator);
    if (variant_ % kVariants != 3) {
      const std::optional<Vec3> spot = linked_spot(*world_, validator, later);
      query.stays_linked = spot.has_value();
      query.target = spot.value_or(query.target);
      query.slack /= 5;
    }
    query.not_after = expiry_;
    query.horizon = horizon;
    const auto found = solve_queries(task_, {&query, 1}, *lattices_, effort_ / 2, *deadline_);
    return found ? validator.path(found->front()) : nullptr;
  }

  bool enter(const PathPtr& path) {
    if (!path) return false;
    paths_[path->robot] = path;
    expiry_ = std::min(expiry_, path->track.expiry);
    reservations_.set(path->robot, track_of(path));
    for (const int robot : group_) {  // whatever conflicts with others are allowed, none within the group is
      task_.constraints.push_back({robot, track_of(path), 1, kNever, 0.45 * world_->budget.step});
    }
    return true;
  }

  const World* world_;
  ReservationTable reservations_;
  Request task_;
  std::vector<int> group_;
  LatticeCache* lattices_;
  int effort_, variant_;
  const Deadline* deadline_;
  std::map<int, PathPtr> paths_;
  int expiry_ = kNever;  ///< the first of those paths'
};

bool needs_no_escort(Request& alone, const Agent& agent, LatticeCache& lattices, const Deadline& deadline) {
  const World& world = *alone.world;
  const int horizon = world.expected_horizon + world.expected_horizon / 2;
  if (agent.robot->sensing->empty() && DeadReckoning(world, agent).longest() < horizon) return false;
  alone.group = {agent.index};
  const std::optional<Paths> paths = plan_jointly(alone, lattices, 0, deadline);
  return paths && (!agent.robot->sensing->empty() || paths->front()->track.expiry >= horizon);
}

}  // namespace

bool has_escorts(const Request& request) {
  if (!request.world->problem.cooperation) return false;
  const std::vector<EscortGroup> escorted_groups = form_escort_groups(*request.world, request.group);
  return !escorted_groups.empty() && escorted_groups.size() < request.group.size();
}

std::optional<Paths> plan_with_escorts(const Request& request, LatticeCache& lattices, int effort,
                                       const Deadline& deadline) {
  std::vector<EscortGroup> escorted_groups = form_escort_groups(*request.world, request.group);
  Request task = request;
  // Paths that conflict are a last resort, since mending a conflict means planning whole groups again.
  for (int turn = 0; turn < kVariants + (request.strict ? 0 : 1) && !deadline.expired(); ++turn) {
    task.strict = turn < kVariants;
    ConvoyPlanner convoy(task, lattices, effort, effort * kVariants + turn % kVariants, deadline);
    if (std::ranges::all_of(escorted_groups,
                            [&](const EscortGroup& escorted) { return convoy.add(escorted); })) {
      Paths paths;
      for (const int robot : request.group) paths.push_back(convoy.path(robot));
      return paths;
    }
    std::ranges::rotate(escorted_groups, escorted_groups.begin() + 1);
  }
  return std::nullopt;
}

std::vector<std::vector<int>> escort_groups(Request alone, LatticeCache& lattices, const Deadline& deadline) {
  const World& world = *alone.world;
  const bool anchored =
      std::ranges::any_of(world.problem.robots, [](const Robot& robot) { return !robot.sensing; });
  std::vector<std::vector<int>> groups;
  std::vector<int> rest;
  for (const Agent& agent : world.agents) {
    const bool escorts = !agent.robot->sensing || (!anchored && !agent.robot->sensing->empty());
    if (!escorts && needs_no_escort(alone, agent, lattices, deadline)) {
      groups.push_back({agent.index});
    } else {
      rest.push_back(agent.index);
    }
  }
  const std::vector<EscortGroup> escorted_groups = form_escort_groups(world, rest);
  if (escorted_groups.empty() && !rest.empty())
    groups.push_back(rest);  // nobody has fixes, so all share one filter
  for (const EscortGroup& escorted : escorted_groups) {
    groups.push_back({escorted.escort});
    groups.back().insert(groups.back().end(), escorted.followers.begin(), escorted.followers.end());
  }
  return groups;
}

}  // namespace ccmrmp
