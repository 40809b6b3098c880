#pragma once

#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "ccmrmp/legged/body.hpp"

namespace ccmrmp::legged {

/// Lengths that differ by less than this, in metres, are equal but for rounding.
inline constexpr double kTolerance = 2e-7;

struct Quadruped {
  std::string name;
  Vec2 start, goal;
  double goal_radius;
  Body body;
  std::optional<double> heading;  ///< the yaw at the start. A robot has one if its turn rate is bounded
};

struct Problem {
  Terrain terrain;
  std::vector<Quadruped> robots;
  double separation;  ///< between centres, as seen from above
};

/// Throws InvalidInput unless the terrain can be filtered.
void validate(const Terrain& terrain);

/// Throws InvalidInput unless every robot can stand at its start, clear of the others, and in its goal.
void validate(const Problem& problem);

/// How the robot stands at its start, if it can.
std::optional<State> starting_stance(const BodyModel& model, const Quadruped& robot);

/// Where each robot is to stop: at its goal, or as near as footholds and the other goals allow.
std::vector<State> resting_places(const Problem& problem, const Ground& ground);

/// The pairs (i < j) of points that are less than `distance` apart, in order; no more than `most`.
std::vector<std::pair<int, int>> close_pairs(const std::vector<Vec2>& points, double distance, int most);

}  // namespace ccmrmp::legged
