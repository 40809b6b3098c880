// What holds for every plan. A body covers the largest disc about its origin that lies in it, so the bounds
// and proofs of feasibility/ for that disc hold for the body.
#pragma once

#include <vector>

#include "ccmrmp/wheeled/world.hpp"

namespace ccmrmp::wheeled {

/// Seconds that no plan can beat, for a robot that ends within this many `radii` of its goal. A wheeled one's
/// way is also at least `way` long.
double least_seconds(const Problem& problem, const Robot& robot, double radii, double way);
/// For each robot, seconds that no plan can beat. At the deadline they are weaker.
std::vector<double> least_arrival_seconds(const World& world);

/// Throws Infeasible if it is proven that the robot has no way to its goal.
void require_way(const World& world, int robot);
/// For a robot that finds no room in its goal: throws Infeasible on proof, and else NoPlan.
[[noreturn]] void refuse_goal(const World& world, int robot);

}  // namespace ccmrmp::wheeled
