#pragma once

#include "ccmrmp/belief/problem.hpp"

namespace ccmrmp {

/// The risks that a search may run: the problem's, less a margin for the search's shortcuts (tables, far
/// robots left out, covariances taken as settled), so that the certificate, which takes none, still holds.
struct Budget {
  Budget(const Problem& problem, double margin);

  [[nodiscard]] bool has_mission() const { return mission <= 1; }

  double missed;      ///< set aside for the whole team's chance of ever missing a measurement
  double step;        ///< for one robot at one step; also for ending outside its goal
  double mission;     ///< for one robot, summed over the steps
  double negligible;  ///< a risk from one source that the search leaves out
};

/// Whether the robot may count on measurements that can fail to come.
inline bool may_miss_measurements(const Problem& problem, const Robot& robot) {
  return robot.sensing && (!robot.sensing->empty() || problem.cooperation);
}

}  // namespace ccmrmp
