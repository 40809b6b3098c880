// The order in which robots pass each place: an action dependency graph (Hönig et al. 2019). Its edges follow
// times at which no two robots meet, so it has no cycle. Robots keep the order and not the times, which are
// brought up to date from their progress, so that new routes can be fitted in between.
//
// Safety does not rest on the graph: `grant` gives no floor that another robot holds, whatever the order
// says.
#pragma once

#include <map>

#include "ccmrmp/fleet/archive.hpp"
#include "ccmrmp/fleet/itinerary.hpp"
#include "ccmrmp/wheeled/reservations.hpp"

namespace ccmrmp::fleet {

class Schedule {
 public:
  /// Borrows the agents' vehicles and the table, in which it keeps a slot for each robot. They stand at their
  /// starts.
  Schedule(std::span<const Agent> agents, wheeled::Reservations& table, double dt);

  [[nodiscard]] int robots() const { return static_cast<int>(itineraries_.size()); }
  [[nodiscard]] const Itinerary& operator[](int robot) const { return itineraries_[robot]; }
  [[nodiscard]] Itinerary& operator[](int robot) { return itineraries_[robot]; }

  /// Lets go of the actions that end by this progress.
  void release(int robot, double progress);
  /// Grants the actions that begin before this progress, as far as it is the robot's turn. False if it is,
  /// and yet the floor is held.
  bool grant(int robot, double progress);
  /// The other robots that hold floor which overlaps this.
  [[nodiscard]] std::vector<int> holders(int robot, const Footprint& floor) const;

  /// Says that time has passed. `update` must then come before any call below.
  void invalidate() { is_current_ = false; }
  /// Gives all actions the earliest times, from now, that keep the order.
  void update();

  /// Replaces the actions after a stop that is not before the granted ones. The route must be clear of the
  /// table, and `seconds` has what each move takes unhindered.
  void replace(const Agent& agent, int stop, const Route& route, std::span<const double> seconds);
  /// Whether the robot could stay for good at a stop, without being in the way of another's route.
  [[nodiscard]] bool can_park(int robot, int stop) const;
  /// Ends the route at a stop that is not before the granted actions. Routes that would come there later are
  /// cut short, and in turn those that their robots then block.
  void end_at(int robot, int stop);
  /// The same for a robot at rest, where it really is. Returns the robots that hold some of that floor, and
  /// must stop.
  std::vector<int> park(const Agent& agent, const Pose& pose);
  /// The same for a robot without readings: all the floor that it holds is closed to others, until `park`.
  void close_floor(int robot);

  void archive(Archive& archive);

 private:
  struct Disc {
    Vec2 center;
    double radius = 0;
  };

  void bound(int robot);
  bool retime(std::vector<int>& cycle);
  void write_claims(int robot, std::span<wheeled::Claim> claims) const;
  void publish(int robot);
  void link(int robot);
  void commit(int robot);
  void cut(int robot, int stop);
  [[nodiscard]] std::map<int, int> first_intrusions(int parker) const;
  std::vector<int> clear_parking(int robot);
  void narrow_margins(int first, int second);

  wheeled::Reservations* table_;
  double dt_, headway_ = 0;
  std::vector<Itinerary> itineraries_;
  std::vector<Disc> bounds_;  ///< about the floor that each robot holds
  bool is_current_ = true;
};

}  // namespace ccmrmp::fleet
