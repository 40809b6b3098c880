#pragma once

#include <algorithm>
#include <limits>

#include "ccmrmp/belief/problem.hpp"

namespace ccmrmp {

/// The risks that a search may run: the problem's, less a margin for the search's shortcuts (tables, far
/// robots left out, covariances taken as settled), so that the certificate, which takes none, still holds.
struct Budget {
  Budget(const Problem& problem, double margin)
      : step((1 - problem.p_safe) * (1 - margin)),
        mission(problem.p_mission ? (1 - *problem.p_mission) * (1 - 2 * margin)
                                  : std::numeric_limits<double>::infinity()),
        negligible(std::min(6e-2 * margin * step, 2e-6 * mission)) {}

  [[nodiscard]] bool has_mission() const { return mission <= 1; }

  double step;        ///< for one robot at one step; also for ending outside its goal
  double mission;     ///< for one robot, summed over the steps
  double negligible;  ///< a risk from one source that the search leaves out
};

}  // namespace ccmrmp
