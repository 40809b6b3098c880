#include "ccmrmp/models/dynamics.hpp"

#include "ccmrmp/models/robot_model.hpp"

namespace ccmrmp {

void Motion::append(const Motion& more) {
  const int shared = positions.empty() ? 0 : 1;
  const auto state_size = std::ssize(more.states) / std::ssize(more.positions);
  states.insert(states.end(), more.states.begin() + shared * state_size, more.states.end());
  controls.insert(controls.end(), more.controls.begin(), more.controls.end());
  positions.insert(positions.end(), more.positions.begin() + shared, more.positions.end());
}

void Motion::shorten(int count) {
  if (count == 0) return;
  states.resize(states.size() / positions.size() * (positions.size() - count));
  controls.resize(controls.size() / steps() * (steps() - count));
  positions.resize(positions.size() - count);
}

void Dynamics::begin(const double* state, Motion& motion) const {
  motion.positions.assign(1, position(state));
  motion.states.assign(state, state + size());
  motion.controls.clear();
}

void Dynamics::stand(int steps, Motion& motion) const {
  if (steps <= 0) return;
  const Vec3 ahead = facing(motion.last_state());
  drive({Maneuver::Kind::cruise, steps, ahead.isZero() ? Vec3::UnitX() : ahead, 0}, motion);
}

Trajectory Dynamics::trajectory(const Robot& robot, const Motion& motion) const {
  const LinearModel& model = *robot.model;
  Trajectory result;
  result.states =
      Eigen::Map<const Rows>(motion.states.data(), motion.steps() + 1, size()).leftCols(model.states());
  result.controls = Eigen::Map<const Rows>(motion.controls.data(), motion.steps(), model.inputs());
  result.gain = model.gain;
  return result;
}

std::unique_ptr<Dynamics> make_dynamics(const Robot& robot, double dt, double scale, double pace) {
  return model_of(robot).steering(robot, dt, scale, pace);
}

}  // namespace ccmrmp
