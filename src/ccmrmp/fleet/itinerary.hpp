#pragma once

#include <optional>

#include "ccmrmp/wheeled/path.hpp"

namespace ccmrmp::fleet {

using wheeled::Agent, wheeled::Footprint, wheeled::Goal, wheeled::kInfinity, wheeled::Move,
    wheeled::RoundedBox, wheeled::Route, wheeled::Vec2, wheeled::Vehicle;
using wheeled::position;

/// A move, and the floor that a robot must hold to make it.
struct Action {
  Move move;  ///< with its times in the schedule
  Footprint floor;
  double seconds;     ///< that it takes unhindered
  double begin, end;  ///< of the robot's progress
};

/// `action` may begin once the robot `other` has released its action `awaited`.
struct Dependency {
  int action, other, awaited;
};

/// One robot's actions, and how far it has got. It holds the floor of those that are granted and not yet
/// released, or else the floor that it stands on. A stop is the place before the action of that number.
struct Itinerary {
  static constexpr int kNone = -1;

  explicit Itinerary(const Footprint& parked) : parked(parked) {}

  [[nodiscard]] int size() const { return static_cast<int>(actions.size()); }
  [[nodiscard]] bool is_done() const { return released == size(); }
  /// Whether it keeps the floor that it holds until it is planned again.
  [[nodiscard]] bool stays() const { return is_done() || is_unseen; }
  /// The progress that the robot must not pass.
  [[nodiscard]] double limit() const { return granted == 0 ? 0 : actions[granted - 1].end; }
  /// The seconds from now in which it is expected at a stop.
  [[nodiscard]] double arrival(int stop) const { return stop > released ? actions[stop - 1].move.arrive : 0; }
  /// The same at the end of its route.
  [[nodiscard]] double finish() const { return arrival(size()); }

  /// The floor under the robot at a stop. The actions on both sides cover it.
  [[nodiscard]] Footprint standing(int stop) const {
    if (stop == size()) return parked;
    const Footprint &next = actions[stop].floor, &last = actions[std::max(stop - 1, 0)].floor;
    return {*next.body, next.from, {}, std::min(next.margin, last.margin), next.is_exact || last.is_exact};
  }
  /// Whether test(Footprint) is true of some floor that it holds.
  template <class Test>
  [[nodiscard]] bool holds_any(const Test& test) const {
    if (granted == released) return test(standing(released));
    return std::any_of(actions.begin() + released, actions.begin() + granted,
                       [&](const Action& action) { return test(action.floor); });
  }

  std::vector<Action> actions;
  Footprint parked;                      ///< after the last; no other robot is planned to come there later
  std::vector<Dependency> dependencies;  ///< by action
  int released = 0, granted = 0;         ///< counts of actions
  int goal = kNone;                      ///< the stop at which it halts until it has arrived
  double progress = 0;                   ///< of its reference
  double delay = 0;                      ///< the seconds for which it is expected to stay stalled
  bool is_unseen = false;                ///< its readings have long stopped; it is somewhere on what it holds
  std::optional<RoundedBox> stray;       ///< where it brakes, if it has left its route
};

}  // namespace ccmrmp::fleet
