#pragma once

#include "ccmrmp/fleet/archive.hpp"
#include "ccmrmp/fleet/itinerary.hpp"
#include "ccmrmp/wheeled/world.hpp"

namespace ccmrmp::fleet {

/// Where a robot has been sent, and how planning for that goes. Times are on the fleet's clock.
struct Trip {
  void archive(Archive& archive) {
    archive(region, goal.spots, goal.any_heading, parking, has_arrived, is_in_goal, is_given_up,
            is_redirected, is_way_clear, failures, level, next_attempt, as_ordered, as_routed);
  }

  wheeled::GoalRegion region;
  Goal goal;
  Agent::End parking;        ///< its room among the robots that are meant to park beside it
  bool has_arrived = false;  ///< at some time; it may have made way since
  bool is_in_goal = false;   ///< and has no route that leaves it
  bool is_given_up = false;
  bool is_redirected = false;  ///< its route still leads to the goal before
  bool is_way_clear = false;   ///< others have been sent aside, and its own search is next
  int failures = 0;            ///< of attempts, since it last had a route
  int level = 0;               ///< of resolution
  double next_attempt = 0;
  double as_ordered = 0, as_routed = 0;  ///< when its route was to end, after the last try at each
};

/// Turns goals into trips, or says why it cannot.
class TripMaker {
 public:
  /// Borrows the world, and places all vertices of its guide grids unless they are huge. So they are numbered
  /// alike in every run, and a restored fleet breaks ties as the saved one would.
  explicit TripMaker(wheeled::World& world);

  /// These throw InvalidInput, with the reason, if the robot has no room in its goal or no way to it.
  [[nodiscard]] Trip first(int robot) const;
  [[nodiscard]] Trip next(int robot, const Pose& from, Vec2 goal, std::optional<double> heading) const;

 private:
  [[nodiscard]] bool is_connected(const Agent& agent) const;

  wheeled::World* world_;
  /// For each vertex, its connected component under the edges that are wide enough.
  std::map<const wheeled::GuideGrid*, std::vector<int>> components_;
};

}  // namespace ccmrmp::fleet
