// How a wheeled robot follows a reference: an extended Kalman filter, and Kanayama et al.'s (1990) tracking
// law with gains that follow the reference's speed.
//
// The filter's covariance is linearised about the reference, not the estimate. So all gains depend on the
// reference alone, and a simulation computes them once for all its runs.
#pragma once

#include "ccmrmp/belief/wheeled.hpp"
#include "ccmrmp/models/tracking_law.hpp"

namespace ccmrmp {

/// Over x, y and heading, in the world's frame.
struct PoseMatrix {
  double at[3][3] = {};
};

/// Where the robot should be at the start of a step, and the command that it should then apply.
struct Reference {
  Pose pose;
  Command command;
};

/// All that a robot's estimator and controller keep from step to step.
struct Tracker {
  Pose estimate;
  PoseMatrix covariance;
  Command command;  ///< the last one decided. Set it to zero if the robot stood still instead
};

/// In each step call `decide`, apply the tracker's command, and call `observe` with the same reference.
class TrackingLaw {
 public:
  TrackingLaw(const Wheeled& robot, double dt);

  [[nodiscard]] Tracker start(const Pose& pose) const;
  /// Sets the tracker's command, within the limits. While the reference stands, the robot stops and stands.
  void decide(Tracker& tracker, const Reference& reference) const;
  /// Moves the estimate on by a step, and corrects it if there is a reading.
  void observe(Tracker& tracker, const Reference& reference, const Pose* reading) const;

  [[nodiscard]] const law::Plant<double>& plant() const { return plant_; }
  [[nodiscard]] law::Feedback<double> feedback(const Reference& reference) const;
  [[nodiscard]] bool stands(Command command) const {
    return command.speed == 0 && (plant_.wheelbase > 0 || command.turn == 0);
  }
  /// A robot whose reference has stood for this many steps is at rest, whatever its last command was.
  [[nodiscard]] int stopping_steps() const;
  /// The time in which the law removes most of an error, at this speed.
  [[nodiscard]] double settling_time(double speed) const;

 private:
  friend class TrackingError;
  struct Linearization;

  [[nodiscard]] Linearization linearize(const Reference& reference) const;
  void predict(PoseMatrix& covariance, const Linearization& step) const;
  /// Returns the Kalman gain.
  PoseMatrix correct(PoseMatrix& covariance) const;

  law::Plant<double> plant_;
  double start_std_;
  double process_floor_[3], reading_variance_[3];  ///< what the filter assumes
  double along_gain_, heading_gain_;               ///< a second
  double length_;                                  ///< of the way over which an error to the side decays
};

/// The covariance of the true pose about the reference, to first order and without clipping (LQG-MP; van den
/// Berg, Abbeel and Goldberg 2011). It guides a search and proves nothing.
class TrackingError {
 public:
  /// Borrows the law.
  explicit TrackingError(const TrackingLaw& law);

  /// One step with a reading. Returns the Kalman gain that `observe` uses for it.
  PoseMatrix advance(const Reference& reference, const law::Feedback<double>& feedback);
  [[nodiscard]] const PoseMatrix& covariance() const { return error_; }

 private:
  const TrackingLaw* law_;
  PoseMatrix filter_;                 ///< what the filter believes
  PoseMatrix error_, cross_, doubt_;  ///< the joint covariance of truth − reference and truth − estimate
};

/// The robot with the limits that a plan may use. The rest of each is left for feedback. A differential drive
/// that turns at no more than this `pace`, a share of its top speed, slips less and may turn harder.
Wheeled planning_limits(const Wheeled& robot, double dt, double pace = 1);

/// Standard deviations about a plan: the largest to expect at the start, at full speed, in a bend or
/// backward.
struct Tube {
  double along = 0, across = 0, heading = 0;
  double body = 0;  ///< of the body's worst corner, in its worst direction
};

Tube tube(const Wheeled& robot, double dt);

}  // namespace ccmrmp
