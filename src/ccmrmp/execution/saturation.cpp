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
  const int inputs = spec.model->inputs(), states = spec.model->states();
  const bool unicycle = spec.kind == ModelKind::unicycle;
  const double usual = spec.kind == ModelKind::single_integrator ? spec.max_speed : spec.max_accel;
  std::array<simd::RowLimit, kMaxStates> limits;
  for (int j = 0; j < inputs; ++j) {
    const double planned = step < path.controls.rows() ? path.controls(step, j) : 0;
    const double limit = kStretch * (spec.kind == ModelKind::linear ? spec.max_control[j] : usual);
    int terms = 0;
    for (int s = 0; s < states; ++s) {
      if (path.gain(j, s) == 0) continue;
      limits[j] = {{loop.estimate(member, s), -path.gain(j, s)}, planned, limit};
      ++terms;
    }
    if (terms == 1 && !unicycle) continue;  // such a control needs no row of its own
    for (int s = 0; s < states; ++s) batch_.add(loop.estimate(member, s), -path.gain(j, s));
    batch_.sum_into(rows_[j], planned);
    limits[j] = {{rows_[j], 1}, 0, limit};
  }
  if (unicycle) return count_for_unicycle(robot, step, loop, member);
  CCMRMP_DISPATCH(greatest_excess)(limits.data(), inputs, batch_.width(), rows_[inputs]);
  return batch_.count(rows_[inputs]);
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
