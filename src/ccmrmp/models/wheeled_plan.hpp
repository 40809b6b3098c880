// A wheeled robot's start and trajectory, read as poses and commands.
#pragma once

#include "ccmrmp/belief/plan.hpp"
#include "ccmrmp/belief/problem.hpp"
#include "ccmrmp/models/tracking.hpp"

namespace ccmrmp {

inline Pose start_pose(const Robot& robot) { return {robot.start[0], robot.start[1], robot.start[2]}; }

/// Past its end a trajectory stands at its last pose.
inline Reference reference_at(const Trajectory& path, int step) {
  const Eigen::Index length = path.controls.rows(), now = std::min<Eigen::Index>(step, length);
  return {{path.states(now, 0), path.states(now, 1), path.states(now, 2)},
          now < length ? Command{path.controls(now, 0), path.controls(now, 1)} : Command{}};
}

}  // namespace ccmrmp
