// The uncertainty of every body over a plan, and the risks that follow from the plan's measurements.
#pragma once

#include <algorithm>
#include <span>
#include <vector>

#include "ccmrmp/base/thread_pool.hpp"
#include "ccmrmp/belief/schedule.hpp"
#include "ccmrmp/risk/far_field.hpp"

namespace ccmrmp {

struct Forecast {
  Forecast(const Schedule& schedule, const FarField& far, ThreadPool& pool, const Deadline& deadline);

  [[nodiscard]] const Spread& spread(int body, int step) const {
    return spreads[body][std::min<std::size_t>(step, spreads[body].size() - 1)];
  }

  /// Position covariances from step 0. A table ends where it stops changing; robots that are alike share one.
  std::vector<std::vector<Spread>> tables;
  std::vector<int> table_of;                     ///< by robot
  std::vector<std::span<const Spread>> spreads;  ///< by body
  /// By body and step, and 0 past the end: the chance of missing a fix or a link, plus that of touching a
  /// robot of the same linked team, whose error is correlated with its own.
  std::vector<std::vector<double>> charges;
  /// A robot whose covariance overflows, or -1. If there is one, nothing else here may be used.
  int lost_robot = -1;
};

}  // namespace ccmrmp
