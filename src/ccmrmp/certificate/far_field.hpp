#pragma once

#include <algorithm>

#include "ccmrmp/belief/problem.hpp"
#include "ccmrmp/risk/normal.hpp"

namespace ccmrmp {

/// What the certificate charges at every step for all that is too far away to look at.
struct FarField {
  explicit FarField(const Problem& problem) {
    const auto others = static_cast<double>(problem.robots.size() + problem.traffic.size() - 1);
    const double mission_budget = problem.p_mission ? 1 - *problem.p_mission : 1;
    obstacles = 0.45 * std::min({1e-7, 1e-5 * (1 - problem.p_safe), 1e-6 * mission_budget});
    bodies = others > 0 ? obstacles : 0;
    deviations = normal_quantile(obstacles / std::max(others, 1.0));
  }

  /// The half-space events of one pair and step in risk/first_contact.hpp, the start's included.
  static constexpr int kEventsPerStep = 4;

  double obstacles, bodies;
  /// Two bodies are far apart if their gap is over this many deviations of their offset. The half-plane
  /// between them then bounds their risk by an equal share of `bodies`.
  double deviations;
};

}  // namespace ccmrmp
