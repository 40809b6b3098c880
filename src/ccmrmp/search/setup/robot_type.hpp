#pragma once

#include <memory>
#include <span>
#include <vector>

#include "ccmrmp/base/deadline.hpp"
#include "ccmrmp/belief/recursion.hpp"
#include "ccmrmp/models/dynamics.hpp"

namespace ccmrmp {

/// Whether one step of the recursion has changed a covariance so little that a search may call it settled.
bool has_settled(std::span<const double> before, std::span<const double> after);

/// The covariances of one model under a sensor that always works.
struct CovarianceTable {
  /// Throws OutOfTime if a `deadline` expires.
  CovarianceTable(const LinearModel& model, const Deadline* deadline);

  Recursion recursion;
  std::shared_ptr<const std::vector<Spread>> spreads;  ///< by step, until they settle; null if they do not
  Spread typical;                                      ///< the last of them, or else the one after a step
};

/// What robots with the same model, body and limits share in a search.
struct RobotType {
  /// Borrows the table. `pace` slows the robots to a share of their top speed.
  RobotType(const Problem& problem, const Robot& robot, const CovarianceTable& covariances, double pace);

  const Robot* example;
  const CovarianceTable* covariances;
  const Recursion& recursion;
  /// The position covariance at each step with a sensor that always works, until it settles; null if it
  /// does not.
  std::shared_ptr<const std::vector<Spread>> table;
  Spread typical;  ///< the table's last entry, or else the covariance after one step
  double scale;    ///< about the width of the narrowest gap that such a robot can take
  std::unique_ptr<Dynamics> dynamics;
};

}  // namespace ccmrmp
