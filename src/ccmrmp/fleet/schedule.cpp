#include "ccmrmp/fleet/schedule.hpp"

#include <tuple>

#include "ccmrmp/fleet/tuning.hpp"

namespace ccmrmp::fleet {
namespace {

using wheeled::Claim;

auto dependencies_from(const Itinerary& itinerary, int action) {
  return std::ranges::lower_bound(itinerary.dependencies, action, {}, &Dependency::action);
}

/// A path's claims are the floor that its robot stands on at first, its actions, and its parking.
int action_of(const wheeled::Reservations& table, int robot, const Claim& claim) {
  return static_cast<int>(&claim - table.path(robot)->claims.data()) - 1;
}

}  // namespace

Schedule::Schedule(std::span<const Agent> agents, wheeled::Reservations& table, double dt)
    : table_(&table), dt_(dt), bounds_(agents.size()) {
  for (const Agent& agent : agents) {
    headway_ +=
        (2 * dt + kFleet.headway * agent.vehicle->stop_seconds()) / static_cast<double>(agents.size());
    Itinerary& itinerary = itineraries_.emplace_back(agent.footprint(agent.start));
    if (const double length = agent.run_in.norm(); length > 0) {
      const Vec2 entry = position(agent.start) - agent.run_in;
      const double seconds = agent.vehicle->stop_seconds();
      const Move braking{{entry.x, entry.y, agent.run_in.angle()}, {length, 0}, 0, seconds, agent.comfort()};
      itinerary.actions.push_back(
          {braking, agent.footprint(braking.from, braking.segment), seconds, 0, length});
      itinerary.granted = 1;
    }
    publish(agent.index);
  }
}

void Schedule::bound(int robot) {
  const Itinerary& itinerary = itineraries_[robot];
  Disc disc{position(itinerary.is_done() ? itinerary.parked.from
                                         : itinerary.actions[itinerary.released].move.from)};
  std::ignore = itinerary.holds_any([&](const Footprint& floor) {
    disc.radius = std::max(disc.radius, (floor.box.center - disc.center).norm() + floor.bound);
    return false;
  });
  if (itinerary.stray) disc.radius = kInfinity;
  bounds_[robot] = disc;
}

void Schedule::release(int robot, double progress) {
  Itinerary& itinerary = itineraries_[robot];
  while (itinerary.released < itinerary.granted && itinerary.actions[itinerary.released].end <= progress)
    ++itinerary.released;
  bound(robot);
}

std::vector<int> Schedule::holders(int robot, const Footprint& floor) const {
  std::vector<int> found;
  for (int other = 0; other < robots(); ++other) {
    const double reach = bounds_[other].radius + floor.bound;
    if ((bounds_[other].center - floor.box.center).squared() >= reach * reach || other == robot) continue;
    const Itinerary& theirs = itineraries_[other];
    if ((theirs.stray && distance(*theirs.stray, floor.box, 0) < 0) ||
        theirs.holds_any([&](const Footprint& held) { return held.overlaps(floor); }))
      found.push_back(other);
  }
  return found;
}

bool Schedule::grant(int robot, double progress) {
  Itinerary& itinerary = itineraries_[robot];
  const int last = itinerary.goal == Itinerary::kNone ? itinerary.size() : itinerary.goal;
  for (int& next = itinerary.granted; next < last && itinerary.actions[next].begin < progress;) {
    for (auto wait = dependencies_from(itinerary, next);
         wait != itinerary.dependencies.end() && wait->action == next; ++wait) {
      if (itineraries_[wait->other].released <= wait->awaited) return true;
    }
    if (!holders(robot, itinerary.actions[next].floor).empty()) return false;
    ++next;
    bound(robot);
  }
  return true;
}

/// Longest paths through the graph, depth first. If it has a cycle, `stack` is left with its robots.
bool Schedule::retime(std::vector<int>& stack) {
  struct Cursor {
    int action;
    std::vector<Dependency>::const_iterator wait;
    double time;
    int wanted = 0;  ///< the action up to which it is being timed; 0 while it is not on the stack
  };
  std::vector<Cursor> cursors;
  cursors.reserve(itineraries_.size());
  for (const Itinerary& itinerary : itineraries_)
    cursors.push_back({itinerary.released, dependencies_from(itinerary, itinerary.granted), itinerary.delay});
  const double gap = 1.01 * headway_;  // so that rounding never puts a robot into the headway of another
  for (int first = 0; first < robots(); ++first) {
    stack = {first};
    cursors[first].wanted = itineraries_[first].size();
    while (!stack.empty()) {
      Itinerary& itinerary = itineraries_[stack.back()];
      Cursor& cursor = cursors[stack.back()];
      if (cursor.action >= cursor.wanted) {
        cursor.wanted = 0;
        stack.pop_back();
      } else if (cursor.wait != itinerary.dependencies.end() && cursor.wait->action == cursor.action) {
        const auto [action, other, awaited] = *cursor.wait;
        if (awaited >= cursors[other].action) {
          if (cursors[other].wanted > 0) return false;
          cursors[other].wanted = awaited + 1;
          stack.push_back(other);
          continue;
        }
        if (awaited >= itineraries_[other].released)
          cursor.time = std::max(cursor.time, itineraries_[other].actions[awaited].move.arrive + gap);
        ++cursor.wait;
      } else {
        Action& action = itinerary.actions[cursor.action++];
        const double left = action.begin >= itinerary.progress
                                ? action.seconds
                                : action.seconds * std::max(0.0, action.end - itinerary.progress) /
                                      std::max(action.end - action.begin, 1e-300);
        action.move.depart = cursor.time;
        action.move.arrive = cursor.time += left;
      }
    }
  }
  return true;
}

void Schedule::update() {
  if (is_current_) return;
  // Only rounding in the geometry can close a cycle. Its robots then give up what they do not hold.
  for (std::vector<int> cycle; !retime(cycle);) {
    for (const int robot : cycle) cut(robot, itineraries_[robot].granted);
    for (const int robot : cycle) clear_parking(robot);
  }
  for (int robot = 0; robot < robots(); ++robot) write_claims(robot, table_->path(robot)->claims);
  table_->update_times();
  is_current_ = true;
}

/// An action's claim lasts until the next action begins, and so covers a wait between them.
void Schedule::write_claims(int robot, std::span<Claim> claims) const {
  const Itinerary& itinerary = itineraries_[robot];
  const int released = itinerary.released, size = itinerary.size();
  for (Claim& claim : claims.first(released + 1)) claim.begin = claim.end = -kInfinity;
  if (released == itinerary.granted && released < size) {
    claims[released].footprint = itinerary.standing(released);
    claims[released].end = itinerary.actions[released].move.depart + headway_;
  }
  for (int action = released; action < size; ++action) {
    const Move& move = itinerary.actions[action].move;
    claims[action + 1].begin = action < itinerary.granted ? -kInfinity : move.depart - headway_;
    claims[action + 1].end =
        (action + 1 < size ? itinerary.actions[action + 1].move.depart : move.arrive) + headway_;
  }
  claims.back().begin = itinerary.stays() ? -kInfinity : itinerary.finish();
  if (itinerary.is_unseen) {
    for (Claim& claim : claims.subspan(released + 1)) claim.end = kInfinity;
  }
}

void Schedule::publish(int robot) {
  const Itinerary& itinerary = itineraries_[robot];
  std::vector<Claim> claims;
  claims.reserve(itinerary.actions.size() + 2);
  claims.push_back({itinerary.standing(0), 0, 0});
  for (const Action& action : itinerary.actions) claims.push_back({action.floor, 0, 0});
  claims.push_back({itinerary.parked, 0, kInfinity});
  write_claims(robot, claims);
  table_->put(robot, std::make_shared<wheeled::Path>(std::move(claims)));
  bound(robot);
}

/// Finds the edges between this robot and all others anew. It leaves out those that others imply: going
/// forward, it waits only for later and later actions of a robot, and going back, only earlier and earlier
/// ones wait for it.
void Schedule::link(int robot) {
  for (Itinerary& other : itineraries_)
    std::erase_if(other.dependencies, [&](const Dependency& wait) { return wait.other == robot; });
  Itinerary& itinerary = itineraries_[robot];
  itinerary.dependencies.clear();
  const auto meets = [&](const Action& own, int other, const Claim& claim) {
    const int theirs = action_of(*table_, other, claim);
    return theirs >= itineraries_[other].released && theirs < itineraries_[other].size() &&
           claim.footprint.overlaps(own.floor);
  };
  // Claims before an action begin two headways before it or sooner, and those after it no sooner than it
  // does.
  const auto watershed = [&](const Action& own) { return own.move.depart - headway_; };
  std::vector<const Claim*> known(itineraries_.size());
  for (int action = itinerary.granted; action < itinerary.size(); ++action) {
    const Action& own = itinerary.actions[action];
    const double time = watershed(own);
    table_->for_each_visit(own.floor, -kInfinity, time, [&](const wheeled::Reservations::Visit& visit) {
      const Claim*& last = known[visit.slot];
      for (auto i = visit.last - visit.first;
           visit.slot != robot && i >= 0 && (last == nullptr || visit.first + i > last); --i) {
        if (visit.first[i].begin >= time || !meets(own, visit.slot, visit.first[i])) continue;
        last = visit.first + i;
        itinerary.dependencies.push_back({action, visit.slot, action_of(*table_, visit.slot, *last)});
      }
    });
  }
  std::ranges::fill(known, nullptr);
  for (int action = itinerary.size() - 1; action >= itinerary.released; --action) {
    const Action& own = itinerary.actions[action];
    const double time = watershed(own);
    table_->for_each_visit(own.floor, time, kInfinity, [&](const wheeled::Reservations::Visit& visit) {
      const Claim*& first = known[visit.slot];
      for (const Claim* claim = visit.first;
           visit.slot != robot && claim <= visit.last && (first == nullptr || claim < first); ++claim) {
        if (claim->begin < time || !meets(own, visit.slot, *claim)) continue;
        first = claim;
        Itinerary& other = itineraries_[visit.slot];
        const int theirs = action_of(*table_, visit.slot, *claim);
        other.dependencies.insert(dependencies_from(other, theirs), {theirs, robot, action});
      }
    });
  }
}

/// Forgets the actions that are done but the last, which the robot may still be a little short of.
void Schedule::commit(int robot) {
  Itinerary& itinerary = itineraries_[robot];
  if (const int done = itinerary.released - 1; done > 0) {
    const double offset = itinerary.actions[done].begin;
    itinerary.actions.erase(itinerary.actions.begin(), itinerary.actions.begin() + done);
    for (Action& action : itinerary.actions) {
      action.begin -= offset;
      action.end -= offset;
    }
    itinerary.progress -= offset;
    itinerary.released -= done;
    itinerary.granted -= done;
    if (itinerary.goal != Itinerary::kNone) itinerary.goal -= done;
  }
  publish(robot);
  link(robot);
}

void Schedule::replace(const Agent& agent, int stop, const Route& route, std::span<const double> seconds) {
  Itinerary& itinerary = itineraries_[agent.index];
  std::vector<Action>& actions = itinerary.actions;
  itinerary.parked = itinerary.standing(stop);
  actions.erase(actions.begin() + stop, actions.end());
  if (itinerary.goal > stop) itinerary.goal = Itinerary::kNone;
  for (std::size_t i = 0; i < route.size(); ++i) {
    const Move& move = route[i];
    const double begin = actions.empty() ? 0 : actions.back().end;
    actions.push_back({move, agent.footprint(move.from, move.segment), seconds[i], begin,
                       begin + agent.vehicle->progress(move.segment)});
  }
  if (!route.empty()) {
    const Footprint &last = actions.back().floor, there = agent.footprint(route.back().to());
    itinerary.parked = {
        *last.body, there.from, {}, std::min(last.margin, there.margin), last.is_exact || there.is_exact};
  }
  commit(agent.index);
}

bool Schedule::can_park(int robot, int stop) const {
  const Itinerary& itinerary = itineraries_[robot];
  bool is_free = true;
  table_->for_each_overlap(itinerary.standing(stop), itinerary.arrival(stop), kInfinity,
                           [&](int other, const Claim& /*claim*/) { is_free = is_free && other == robot; });
  return is_free;
}

void Schedule::cut(int robot, int stop) {
  Itinerary& itinerary = itineraries_[robot];
  if (stop == itinerary.size()) return;
  itinerary.parked = itinerary.standing(stop);
  itinerary.actions.erase(itinerary.actions.begin() + stop, itinerary.actions.end());
  if (itinerary.goal > stop) itinerary.goal = Itinerary::kNone;
  commit(robot);
}

void Schedule::end_at(int robot, int stop) {
  if (stop == itineraries_[robot].size()) return;
  cut(robot, stop);
  clear_parking(robot);
}

std::vector<int> Schedule::park(const Agent& agent, const Pose& pose) {
  itineraries_[agent.index] = Itinerary({agent.vehicle->body, pose, {}, agent.robot_margin()});
  commit(agent.index);
  return clear_parking(agent.index);
}

void Schedule::close_floor(int robot) {
  cut(robot, itineraries_[robot].granted);
  itineraries_[robot].is_unseen = true;
  publish(robot);
  clear_parking(robot);
}

/// By robot, the first action that comes to where this one stays, after it is there.
std::map<int, int> Schedule::first_intrusions(int parker) const {
  const Itinerary& own = itineraries_[parker];
  std::map<int, int> firsts;
  const auto note = [&](int other, const Claim& claim) {
    const Itinerary& theirs = itineraries_[other];
    const int action = std::max(action_of(*table_, other, claim), theirs.released);
    const bool is_after =
        own.stays() || (action < theirs.size() && theirs.actions[action].move.depart >= own.finish());
    if (other == parker || !is_after) return;
    int& first = firsts.try_emplace(other, action).first->second;
    first = std::min(first, action);
  };
  table_->for_each_overlap(own.parked, -kInfinity, kInfinity, note);
  for (int action = own.released; own.is_unseen && action < own.size(); ++action)
    table_->for_each_overlap(own.actions[action].floor, -kInfinity, kInfinity, note);
  return firsts;
}

/// Cuts the routes that come to this robot's parking after it, and so on.
std::vector<int> Schedule::clear_parking(int robot) {
  std::vector<int> must_stop;
  for (std::vector<int> pending = {robot}; !pending.empty();) {
    const int parker = pending.back();
    pending.pop_back();
    const Itinerary& own = itineraries_[parker];
    for (const auto& [other, first] : first_intrusions(parker)) {
      const Itinerary& theirs = itineraries_[other];
      if (theirs.is_done()) {
        narrow_margins(parker, other);
      } else if (first < theirs.granted) {
        must_stop.push_back(other);
      } else {
        const int latest = std::min(first, theirs.size() - 1);
        int stop = latest;
        while (stop >= theirs.granted && !can_park(other, stop)) --stop;
        cut(other, stop < theirs.granted ? std::max(latest, theirs.granted) : stop);
        if (theirs.size() > theirs.granted || !theirs.parked.overlaps(own.parked) || theirs.is_done()) {
          pending.push_back(other);
        } else {
          must_stop.push_back(other);
        }
      }
    }
  }
  return must_stop;
}

/// Two robots stand too near each other. Each keeps part of the gap, and the rest lets them turn away.
void Schedule::narrow_margins(int first, int second) {
  constexpr double kShare = 0.4;
  const Footprint a = itineraries_[first].parked, b = itineraries_[second].parked;
  const double gap = a.body->distance_to(a.from, *b.body, b.from, (a.margin + b.margin) / kShare);
  for (const int robot : {first, second}) {
    Footprint& parked = itineraries_[robot].parked;
    parked = {*parked.body, parked.from, {}, std::clamp(kShare * gap, 0.0, parked.margin), true};
    publish(robot);
  }
}

void Schedule::archive(Archive& archive) {
  const auto transfer = [&](Footprint& floor) {
    archive(floor.box, floor.bound, floor.from, floor.segment, floor.margin, floor.is_exact);
  };
  for (int robot = 0; robot < robots(); ++robot) {
    Itinerary& itinerary = itineraries_[robot];
    Route moves;
    for (const Action& action : itinerary.actions) moves.push_back(action.move);
    archive(moves, itinerary.dependencies, itinerary.released, itinerary.granted, itinerary.goal,
            itinerary.progress, itinerary.delay, itinerary.is_unseen, itinerary.stray);
    transfer(itinerary.parked);
    itinerary.actions.resize(moves.size(), {{}, itinerary.parked, 0, 0, 0});
    for (std::size_t i = 0; i < moves.size(); ++i) {
      Action& action = itinerary.actions[i];
      action.move = moves[i];
      transfer(action.floor);
      archive(action.seconds, action.begin, action.end);
    }
    if (archive.is_restoring()) publish(robot);
  }
}

}  // namespace ccmrmp::fleet
