// When to wait in stance: safe-interval planning (Phillips and Likhachev 2011) along a fixed path.
#pragma once

#include <functional>
#include <optional>
#include <vector>

#include "ccmrmp/legged/traffic.hpp"

namespace ccmrmp::legged {

/// Stages that run from one stop to the next. Stop 0 is the start, and the last stop is the goal.
struct StagedPath {
  std::vector<int> steps;  ///< of each stage
  /// The first step from `step` on at which standing at the stop is not safe, or `kForever`.
  std::function<int(int stop, int step)> safe_until;
  std::function<bool(int stage, int departure)> clear;
};

/// An early departure for every stage, such that all is clear. Nothing changes from step `settled` on.
std::optional<std::vector<int>> departure_steps(const StagedPath& path, int settled);

/// Gives `route` the waits that clear it of `traffic`. If none do, it says so and leaves no waits.
bool schedule(const Body& body, Route& route, const Traffic& traffic);

}  // namespace ccmrmp::legged
