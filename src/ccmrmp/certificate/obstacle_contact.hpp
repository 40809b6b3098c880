#pragma once

#include <vector>

#include "ccmrmp/certificate/forecast.hpp"

namespace ccmrmp {

/// For each robot, at least the chance that it touches an obstacle or wall at any moment of the run. A sum
/// is cut short once it reaches 1.
std::vector<double> obstacle_mission_risks(const Schedule& schedule, const Forecast& forecast,
                                           const ObstacleIndex& index, double tolerance, ThreadPool& pool,
                                           const Deadline& deadline);

}  // namespace ccmrmp
