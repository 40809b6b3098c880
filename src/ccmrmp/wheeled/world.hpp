#pragma once

#include <map>

#include "ccmrmp/base/deadline.hpp"
#include "ccmrmp/belief/problem.hpp"
#include "ccmrmp/models/tracking.hpp"
#include "ccmrmp/wheeled/guide_grid.hpp"
#include "ccmrmp/wheeled/parking.hpp"
#include "ccmrmp/wheeled/path.hpp"

namespace ccmrmp {
class Dynamics;
}

namespace ccmrmp::wheeled {

/// A problem as the planner for wheeled robots sees it. For use by one thread at a time.
class World {
 public:
  /// A robot with a linear model, as a plan may drive it.
  struct Holonomic {
    Robot robot;
    std::shared_ptr<const Dynamics> dynamics;
  };

  /// The least goal that a robot is sure to end in if it aims for the middle.
  struct GoalSize {
    double radius, heading_tolerance;
  };

  /// `problem` must be valid, in 2D, and outlive this. Throws NoPlan if a robot has no room in its goal, or
  /// OutOfTime.
  World(const Problem& problem, const Deadline& deadline);
  World(const World&) = delete;
  World& operator=(const World&) = delete;

  /// Built once for each vehicle, as far as it is used. Higher levels of a search get a finer one.
  GuideGrid& guide(const Vehicle& vehicle, int level);
  /// Gives the robots wider tubes, and leaves more of their limits to feedback.
  void widen(std::span<const int> robots);
  /// What traffic claims. It is taken to come earlier by the share `lead` of its time.
  [[nodiscard]] Paths traffic(double lead) const;

  const Problem& problem;
  const Deadline& deadline;
  Obstacles obstacles;
  std::vector<Agent> agents;
  std::map<int, Holonomic> holonomic;  ///< by robot
  std::vector<GoalSize> safe_goals;    ///< by robot, before any widening

 private:
  /// Sets the robot's vehicle and tube, and returns its goal.
  GoalRegion equip(Agent& agent);
  const Vehicle& vehicle(Vehicle::Steering steering, const Wheeled& limits,
                         const std::vector<Vehicle::Pace>& paces, Vehicle::Spin spin = {});

  double deviations_;  ///< in a tube
  std::vector<int> widenings_;
  std::vector<Agent> traffic_;
  std::map<std::vector<double>, Vehicle> vehicles_;
  std::map<std::vector<double>, std::vector<std::pair<Wheeled, Tube>>> paces_;  ///< by hardware
  std::map<std::vector<double>, GuideGrid> guides_;
};

}  // namespace ccmrmp::wheeled
