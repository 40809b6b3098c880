#include "ccmrmp/execution/saturation.hpp"

#include <cmath>
#include <numbers>

namespace ccmrmp {
namespace {

/// A plan that runs right at a limit does not exceed it by rounding.
constexpr double kStretch = 1 + 1e-6;

}  // namespace

int Saturation::count(int robot, int step, ClosedLoop& loop, int member) {
  const Robot& spec = schedule_.problem().robots[robot];
  const Trajectory& path = schedule_.plan().robots[robot];
  const int inputs = spec.model->inputs();
  std::array<const double*, kMaxStates> controls;
  std::array<double, kMaxStates> low, high;
  for (int j = 0; j < inputs; ++j) {
    for (int s = 0; s < spec.model->states(); ++s) batch_.add(loop.estimate(member, s), -path.gain(j, s));
    batch_.sum_into(rows_[j], step < path.controls.rows() ? path.controls(step, j) : 0);
    const double usual = spec.kind == ModelKind::single_integrator ? spec.max_speed : spec.max_accel;
    controls[j] = rows_[j];
    high[j] = kStretch * (spec.kind == ModelKind::linear ? spec.max_control[j] : usual);
    low[j] = -high[j];
  }
  if (spec.kind == ModelKind::unicycle) return count_for_unicycle(robot, step, loop, member);
  double* const within = rows_[inputs];
  batch_.sum_into(within);
  CCMRMP_DISPATCH(count_near_box)(controls.data(), inputs, low.data(), high.data(), 0, batch_.width(),
                                  within);
  return batch_.runs() - batch_.count(within);
}

// Rows 0 and 1 hold the control. It takes the estimated velocity, rows 2 and 3, to that of rows 4 and 5.
int Saturation::count_for_unicycle(int robot, int step, ClosedLoop& loop, int member) {
  const Robot& spec = schedule_.problem().robots[robot];
  const Rows& states = schedule_.plan().robots[robot].states;
  const double dt = schedule_.problem().dt;
  for (int axis = 0; axis < 2; ++axis) {
    batch_.add(loop.estimate(member, 2 + axis), 1);
    batch_.sum_into(rows_[2 + axis], states(std::min<Eigen::Index>(step, states.rows() - 1), 2 + axis));
    batch_.add(rows_[2 + axis], 1);
    batch_.add(rows_[axis], dt);
    batch_.sum_into(rows_[4 + axis]);
  }
  const double change = kStretch * spec.max_accel * dt;
  const double cosine = std::cos(std::min(kStretch * spec.max_turn_rate * dt, std::numbers::pi)) - 1e-14;
  batch_.sum_into(rows_[6]);
  CCMRMP_DISPATCH(count_sharp_manoeuvres)(rows_[2], rows_[4], change, cosine, 1e-6 * change * change,
                                          batch_.width(), rows_[6]);
  return batch_.count(rows_[6]);
}

}  // namespace ccmrmp
