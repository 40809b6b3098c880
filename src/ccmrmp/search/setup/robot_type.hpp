#pragma once

#include <memory>
#include <vector>

#include "ccmrmp/models/dynamics.hpp"
#include "ccmrmp/search/setup/covariance_table.hpp"

namespace ccmrmp {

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
