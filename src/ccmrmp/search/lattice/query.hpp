#pragma once

#include <vector>

#include "ccmrmp/search/validation/motion_validator.hpp"

namespace ccmrmp {

/// Where one robot is to go, and from what.
struct Query {
  /// From its start to its goal.
  explicit Query(MotionValidator& validator)
      : validator(&validator),
        state(validator.agent().start),
        target(validator.agent().robot->goal),
        slack(validator.agent().goal_slack) {}

  MotionValidator* validator;
  std::vector<double> state;
  int step = 0, belief = 0;
  Vec3 target;
  double slack;               ///< how far from `target` it may come to rest
  bool parks = true;          ///< it stays there for good
  int not_before = 0;         ///< the earliest step at which it may be done
  int not_after = kNever;     ///< and the latest
  int horizon = 0;            ///< the last step of robots that are yet to be planned, if known
  bool stays_linked = false;  ///< it must park where it can measure a teammate for ever
};

}  // namespace ccmrmp
