#include "ccmrmp/belief/horizon.hpp"

#include <algorithm>

namespace ccmrmp {

int traffic_horizon(const Problem& problem) {
  std::size_t entries = 1;
  for (const Traffic& other : problem.traffic)
    entries = std::max({entries, other.positions.size(), other.spreads.size()});
  return static_cast<int>(entries) - 1;
}

int last_step(const Problem& problem, const Plan& plan) {
  std::ptrdiff_t last = traffic_horizon(problem);
  for (const Trajectory& path : plan.robots) last = std::max(last, path.controls.rows());
  return static_cast<int>(std::min<std::ptrdiff_t>(last, kMaxSteps));
}

}  // namespace ccmrmp
