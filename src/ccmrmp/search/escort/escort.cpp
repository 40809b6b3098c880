#include "ccmrmp/search/escort/escort.hpp"

#include <array>
#include <map>
#include <utility>

#include "ccmrmp/search/endurance.hpp"
#include "ccmrmp/search/escort/itinerary.hpp"
#include "ccmrmp/search/guided/errands.hpp"
#include "ccmrmp/search/guided/guided.hpp"

namespace ccmrmp {
namespace {

constexpr int kVariants = 4;

/// Plans a group's robots one by one, on its own copy of the ledger.
class Convoy {
 public:
  /// Each `variant` has its own pace, itinerary, time of departure and order.
  Convoy(const Assignment& assignment, Atlas& atlas, int effort, int variant, const Deadline& deadline)
      : world_(assignment.world),
        ledger_(*assignment.ledger),
        task_(assignment),
        group_(assignment.group),
        atlas_(&atlas),
        effort_(effort),
        variant_(variant),
        deadline_(&deadline) {
    task_.ledger = &ledger_;
    task_.seed += variant;
  }
  Convoy(const Convoy&) = delete;
  Convoy& operator=(const Convoy&) = delete;

  bool add(Party party) {
    Itinerary itinerary(*world_, party, ledger_.horizon(), variant_ % 2 == 1);
    Random random(task_.seed, party.escort);
    if (variant_ > 0 && !party.followers.empty()) {  // let other convoys go first
      const Agent& escort = world_->agents[party.escort];
      const int delay = random.below(1 + std::min(variant_, 4) * world_->expected_horizon / 12);
      itinerary.calls.insert(itinerary.calls.begin(), {escort.start_position(), escort.breed->scale, delay});
    }
    if (!enter(lead(party, itinerary))) return false;
    const int horizon = paths_[party.escort]->track.arrival() + itinerary.overtime;
    for (int i = static_cast<int>(party.followers.size()) - 1; variant_ > 1 && i > 0; --i) {
      std::swap(party.followers[i], party.followers[random.below(i + 1)]);
    }
    std::vector<Beacon> beacons = {{party.escort, track_of(paths_[party.escort])}};
    for (const int follower : party.followers) {
      if (!enter(follow(follower, beacons, horizon))) return false;
      beacons.push_back({follower, track_of(paths_[follower])});
    }
    return true;
  }

  [[nodiscard]] const PathPtr& path(int robot) const { return paths_.at(robot); }

 private:
  [[nodiscard]] double pace(const Party& party) const {
    constexpr std::array kShares = {0.84, 0.84, 0.63, 0.5};
    const double own = world_->agents[party.escort].dynamics().top_speed();
    double pace = 1;
    for (const int follower : party.followers) {
      const double theirs = world_->agents[follower].dynamics().top_speed();
      pace = std::min(pace, kShares.at(variant_ % kShares.size()) * theirs / own);
    }
    return pace;
  }

  PathPtr lead(const Party& party, const Itinerary& itinerary) {
    const Agent& agent = world_->agents[party.escort];
    Agent slowed = agent;
    if (const double share = pace(party); share < 1) slowed.breed = &atlas_->slowed(*agent.breed, share);
    task_.group = {party.escort};
    Screen free(task_, agent);
    Screen escorting(task_, slowed);
    Motion motion;
    for (const Itinerary::Call& call : itinerary.calls) {
      if (!travel(escorting, call, false, motion)) return nullptr;
      const Itinerary::Call wait{motion.positions.back(), agent.breed->scale, motion.steps() + call.dwell};
      if (call.dwell > 0 && !travel(escorting, wait, false, motion)) return nullptr;
    }
    if (!travel(itinerary.alone_at_last ? free : escorting, itinerary.home, true, motion)) return nullptr;
    return free.path(motion);
  }

  /// Continues `motion` to rest at the call.
  bool travel(Screen& screen, const Itinerary::Call& call, bool parks, Motion& motion) {
    Errand errand(screen);
    if (!motion.positions.empty()) {
      errand.state.assign(motion.last_state(), motion.last_state() + errand.state.size());
      errand.step = motion.steps();
      errand.belief = screen.belief_after(motion.positions);
    }
    errand.target = call.place;
    errand.slack = call.slack;
    errand.not_before = call.not_before;
    errand.parks = parks;
    const auto found = run_errands(task_, {&errand, 1}, *atlas_, effort_ / 2, *deadline_);
    if (found) motion.append(found->front());
    return found.has_value();
  }

  PathPtr follow(int robot, const std::vector<Beacon>& beacons, int horizon) {
    task_.group = {robot};
    Screen screen(task_, world_->agents[robot], beacons);
    Errand errand(screen);
    if (variant_ % kVariants != 3) {  // parked within range of a teammate, it lasts for ever
      const auto gap = [&](const Beacon& beacon) {
        return (beacon.track->positions.back() - errand.target).norm() +
               (beacon.track->expiry < kNever ? leash(*world_) : 0);
      };
      const Vec3 toward = std::ranges::min(beacons, {}, gap).track->positions.back() - errand.target;
      const double shift = toward.norm() - leash(*world_);
      if (shift > 0 && shift < 0.7 * errand.slack + 0.3 * leash(*world_)) {
        errand.target += toward.normalized() * std::min(shift, 0.7 * errand.slack);
      }
      errand.slack /= 5;
    }
    errand.horizon = horizon;
    const auto found = run_errands(task_, {&errand, 1}, *atlas_, effort_ / 2, *deadline_);
    return found ? screen.path(found->front()) : nullptr;
  }

  bool enter(const PathPtr& path) {
    if (!path) return false;
    paths_[path->robot] = path;
    ledger_.set(path->robot, track_of(path));
    for (const int robot : group_) {  // whatever clashes with others are allowed, none within the group is
      task_.constraints.push_back({robot, track_of(path), 1, kNever, 0.45 * world_->budget.step});
    }
    return true;
  }

  const World* world_;
  Ledger ledger_;
  Assignment task_;
  std::vector<int> group_;
  Atlas* atlas_;
  int effort_, variant_;
  const Deadline* deadline_;
  std::map<int, PathPtr> paths_;
};

bool manages_alone(Assignment& alone, const Agent& agent, Atlas& atlas, const Deadline& deadline) {
  const World& world = *alone.world;
  const int horizon = world.expected_horizon + world.expected_horizon / 2;
  if (agent.robot->sensing->empty() && Endurance(world, agent).longest() < horizon) return false;
  alone.group = {agent.index};
  const std::optional<Paths> paths = plan_jointly(alone, atlas, 0, deadline);
  return paths && (!agent.robot->sensing->empty() || paths->front()->track.expiry >= horizon);
}

}  // namespace

bool has_escorts(const Assignment& assignment) {
  if (!assignment.world->problem.cooperation) return false;
  const std::vector<Party> parties = form_parties(*assignment.world, assignment.group);
  return !parties.empty() && parties.size() < assignment.group.size();
}

std::optional<Paths> plan_with_escorts(const Assignment& assignment, Atlas& atlas, int effort,
                                       const Deadline& deadline) {
  std::vector<Party> parties = form_parties(*assignment.world, assignment.group);
  Assignment task = assignment;
  // Paths that clash are a last resort, since mending a clash means planning whole groups again.
  for (int turn = 0; turn < kVariants + (assignment.strict ? 0 : 1) && !deadline.expired(); ++turn) {
    task.strict = turn < kVariants;
    Convoy convoy(task, atlas, effort, effort * kVariants + turn % kVariants, deadline);
    if (std::ranges::all_of(parties, [&](const Party& party) { return convoy.add(party); })) {
      Paths paths;
      for (const int robot : assignment.group) paths.push_back(convoy.path(robot));
      return paths;
    }
    std::ranges::rotate(parties, parties.begin() + 1);
  }
  return std::nullopt;
}

std::vector<std::vector<int>> escort_groups(Assignment alone, Atlas& atlas, const Deadline& deadline) {
  const World& world = *alone.world;
  const bool anchored =
      std::ranges::any_of(world.problem.robots, [](const Robot& robot) { return !robot.sensing; });
  std::vector<std::vector<int>> groups;
  std::vector<int> rest;
  for (const Agent& agent : world.agents) {
    const bool escorts = !agent.robot->sensing || (!anchored && !agent.robot->sensing->empty());
    if (!escorts && manages_alone(alone, agent, atlas, deadline)) {
      groups.push_back({agent.index});
    } else {
      rest.push_back(agent.index);
    }
  }
  const std::vector<Party> parties = form_parties(world, rest);
  if (parties.empty() && !rest.empty()) groups.push_back(rest);  // they can only pool their errors
  for (const Party& party : parties) {
    groups.push_back({party.escort});
    groups.back().insert(groups.back().end(), party.followers.begin(), party.followers.end());
  }
  return groups;
}

}  // namespace ccmrmp
