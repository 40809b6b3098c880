// Where robots park, and how much room they have there and at their starts.
#pragma once

#include "ccmrmp/base/deadline.hpp"
#include "ccmrmp/wheeled/agent.hpp"
#include "ccmrmp/wheeled/obstacles.hpp"

namespace ccmrmp::wheeled {

/// The poses at which a robot is sure enough to be in its goal.
struct GoalRegion {
  Vec2 center;
  double slack;
  std::optional<double> heading;
  double heading_slack;
};

/// Sets each agent's goal: the middle of its region if there is room, and else the poses that have most, with
/// all others parked. `traffic` has its goals already. Returns a robot that finds no room at all. Throws
/// OutOfTime.
std::optional<int> choose_goals(std::span<Agent> agents, std::span<const GoalRegion> regions,
                                std::span<const Agent> traffic, const Obstacles& obstacles,
                                const Deadline& deadline);

/// Sets everyone's `ends`, so that neither the starts nor the goals are in conflict.
void measure_ends(std::span<Agent> agents, std::span<Agent> traffic, const Obstacles& obstacles);

}  // namespace ccmrmp::wheeled
