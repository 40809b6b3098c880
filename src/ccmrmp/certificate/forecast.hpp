// The uncertainty of every body over a plan, and the risks that follow from the plan's measurements.
#pragma once

#include <algorithm>
#include <span>
#include <vector>

#include "ccmrmp/base/thread_pool.hpp"
#include "ccmrmp/belief/schedule.hpp"
#include "ccmrmp/certificate/far_field.hpp"
#include "ccmrmp/risk/first_contact.hpp"

namespace ccmrmp {

struct Forecast {
  Forecast(const Schedule& schedule, const FarField& far, ThreadPool& pool, const Deadline& deadline);

  [[nodiscard]] const Spread& spread(int body, int step) const {
    return spreads[body][std::min<std::size_t>(step, spreads[body].size() - 1)];
  }

  /// Of the body's error over the step that ends at `step`.
  [[nodiscard]] StepCovariance over_step(int body, int step) const {
    const Mat3 &before = spread(body, step - 1).cov, &after = spread(body, step).cov;
    if (body >= std::ssize(table_of)) return StepCovariance::any_lag(before, after);
    const std::vector<Mat3>& table = lags[table_of[body]];
    return {before, after, table[std::min<std::size_t>(step, table.size()) - 1]};
  }

  /// Position covariances from step 0. A table ends where it stops changing; robots that are alike share one.
  std::vector<std::vector<Spread>> tables;
  std::vector<std::vector<Mat3>>
      lags;                   ///< by table: the covariance between each step's position and the next
  std::vector<int> table_of;  ///< by robot
  std::vector<std::span<const Spread>> spreads;  ///< by body
  /// By body and step, and 0 past the end: the chance of touching a robot of the same linked team, whose
  /// error is correlated with its own.
  std::vector<std::vector<double>> charges;
  std::vector<double> mission_charges;  ///< by robot: the same over the whole run

  // All the covariances hold until a listed measurement fails to come. After that nothing is claimed of the
  // robots under that filter, and since they may then be anywhere, of any robot's collisions.
  std::vector<double> missed_by_step;   ///< the chance that any has failed so far
  std::vector<double> missed_by_robot;  ///< the chance that any of the robot's own filter ever fails
  /// A robot whose covariance overflows, or -1. If there is one, nothing else here may be used.
  int lost_robot = -1;
};

}  // namespace ccmrmp
