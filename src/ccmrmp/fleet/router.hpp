// Finds one robot's route around all others, by the search that a solve uses, and puts it into the schedule.
#pragma once

#include "ccmrmp/fleet/schedule.hpp"
#include "ccmrmp/fleet/work_budget.hpp"
#include "ccmrmp/wheeled/route_planner.hpp"

namespace ccmrmp::fleet {

struct SearchEffort {
  int level = 0;              ///< of resolution
  int failures = 0;           ///< so far; later searches are varied, more patient, and by turns finer
  bool may_run_long = false;  ///< if not, it gives up in time for a short step
};

class Router {
 public:
  /// Borrows all three. The schedule must use the planner's table.
  Router(wheeled::RoutePlanner& planner, Schedule& schedule, WorkBudget& budget)
      : planner_(&planner), world_(&planner.world), schedule_(&schedule), budget_(&budget) {}

  /// The robot on a trip from a stop, with margins that allow for what is near both ends.
  [[nodiscard]] Agent agent_at(int robot, int stop, const Goal& goal, const Agent::End& parking);
  /// Narrows its margin at the start, if a parked robot leaves it no room to turn there.
  void allow_turning(Agent& agent) const;

  /// A route from the agent's start that is not yet smooth, and has estimated times.
  std::optional<Route> search(const Agent& agent, double time, const SearchEffort& effort);
  /// Replaces the robot's route after a stop, only to keep its turn until `smooth_end`.
  void reserve(const Agent& agent, int stop, const Route& route);
  /// Replaces it with the route made smooth. False, with no change, if the robot cannot be steered along it.
  bool adopt(const Agent& agent, int stop, Route route);
  /// The same for the route that it has after the stop.
  bool smooth_end(const Agent& agent, int stop);
  /// Gives the moves after those granted the earliest free times, so that it passes before those who are
  /// late.
  void reorder(const Agent& agent);

 private:
  [[nodiscard]] wheeled::SearchSettings settings(const Agent& agent, const SearchEffort& effort);
  void smooth(const Agent& agent, Route& route);

  wheeled::RoutePlanner* planner_;
  wheeled::World* world_;
  Schedule* schedule_;
  WorkBudget* budget_;
};

}  // namespace ccmrmp::fleet
