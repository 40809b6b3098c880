// Outer bounds on where a robot's nominal position can be, and when, in any plan that the certificate
// accepts. They ignore obstacles, and allow for the tolerances of the motion rules.
#pragma once

#include <vector>

#include "ccmrmp/models/robot_model.hpp"

namespace ccmrmp {

class Reach {
 public:
  /// Borrows the robot.
  Reach(const Problem& problem, const Robot& robot);

  [[nodiscard]] const Vec3& start() const { return start_; }
  /// The least steps to come to rest in the ball.
  [[nodiscard]] int steps_to_rest_in(const Sphere& ball) const;
  /// The least steps to come to rest after a path that is at least this long in the maximum norm.
  [[nodiscard]] int steps_to_rest_after(double length) const;
  /// No point of the ball is passed before this step, nor on the way to it.
  [[nodiscard]] int first_step_in(const Sphere& ball) const;
  /// For each step from 0 to `steps`, the most that it can have moved along a unit direction.
  [[nodiscard]] std::vector<double> farthest_along(const Vec3& direction, int steps) const;

 private:
  /// `speed` is negative if it leads away.
  [[nodiscard]] double seconds_to_rest(double speed, double distance) const;
  [[nodiscard]] int whole_steps(double seconds) const;
  [[nodiscard]] double norm(const Vec3& vector) const;

  const Robot* robot_;
  ModelTraits traits_;
  double dt_;
  Vec3 start_, velocity_ = Vec3::Zero();
  double drift_;  ///< what the tolerances let a position gain in a step
  double top_, accel_;
};

/// How many goal radii from its goal's centre a robot can end, whatever its covariance: 1, unless p_safe is
/// under a half.
double goal_radii(double p_safe);

/// No plan's last step is earlier.
int least_horizon(const Problem& problem);

}  // namespace ccmrmp
