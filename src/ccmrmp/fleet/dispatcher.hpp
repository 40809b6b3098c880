// Lifelong prioritized planning (token passing; Ma et al. 2017). One robot at a time is planned around all
// other routes, from a stop ahead on its own, to a place where it can stay. A route is replaced only by one
// that has been found, so a failure leaves the schedule as it was.
#pragma once

#include "ccmrmp/fleet/router.hpp"
#include "ccmrmp/fleet/trip.hpp"

namespace ccmrmp::fleet {

class Dispatcher {
 public:
  /// Borrows both. The schedule must use the planner's table. Set the trips next.
  Dispatcher(wheeled::RoutePlanner& planner, Schedule& schedule);
  Dispatcher(const Dispatcher&) = delete;
  Dispatcher& operator=(const Dispatcher&) = delete;
  ~Dispatcher() = default;

  [[nodiscard]] Trip& trip(int robot) { return trips_[robot]; }
  [[nodiscard]] const Trip& trip(int robot) const { return trips_[robot]; }
  [[nodiscard]] bool needs_route(int robot) const;
  /// Whether its new route is left for the next step to smooth. It must be granted none of it yet.
  [[nodiscard]] bool has_rough_route(int robot) const { return rough_.robot == robot; }
  /// A fixed robot gets no route and cannot make way.
  void set_fixed(int robot, bool is_fixed) { is_fixed_[robot] = is_fixed ? 1 : 0; }
  /// Ends the pauses of those that have failed, since something has changed.
  void retry_all(double now);

  /// Plans for the first trips, with no limit on the work. Throws OutOfTime if the deadline is cancelled.
  void start(const Deadline& deadline);
  /// One step's work: routes for those that need one, then shorter waits for the others.
  void run(double now);

  void archive(Archive& archive);

 private:
  /// The last moves of a robot's route.
  struct RoughRoute {
    int robot = Itinerary::kNone, moves = 0;
  };

  [[nodiscard]] double escape(int robot) const { return world_->agents[robot].vehicle->escape_seconds(); }
  [[nodiscard]] Agent agent_at(int robot, int stop) {
    return router_.agent_at(robot, stop, trips_[robot].goal, trips_[robot].parking);
  }
  [[nodiscard]] bool can_move(int robot) const {
    return is_fixed_[robot] == 0 && (*schedule_)[robot].delay == 0;
  }
  [[nodiscard]] bool may_search() const { return budget_.has_credit() && budget_.has_time(); }
  [[nodiscard]] bool may_run_long(const Trip& trip) const;
  [[nodiscard]] double wait_ahead(int robot) const;

  std::optional<Route> search(Agent& agent, int stop, const Trip& trip);
  bool route_to_goal(int robot, int stop, double latest);
  void smooth_rough_route();
  std::optional<Route> route_alone(const Agent& agent);
  bool clear_way(int robot, double now);
  void end_route(int robot);
  void attempt(int robot, double now);
  void shorten_waits(double now);

  wheeled::RoutePlanner* planner_;
  wheeled::World* world_;
  Schedule* schedule_;
  WorkBudget budget_;
  Router router_;
  std::vector<Trip> trips_;
  std::vector<std::uint8_t> is_fixed_;
  RoughRoute rough_;
  double next_update_ = 0, update_period_ = kInfinity;
};

}  // namespace ccmrmp::fleet
