#include "ccmrmp/execution/saturation.hpp"

#include <cmath>
#include <numbers>

#include "ccmrmp/models/robot_model.hpp"

namespace ccmrmp {
namespace {

/// A plan that runs right at a limit does not exceed it by rounding.
constexpr double kStretch = 1 + 1e-6;

}  // namespace

Demand::Demand(const Problem& problem) : first_(1) {
  for (const Robot& robot : problem.robots)
    first_.push_back(first_.back() + (robot.wheeled ? 2 : robot.model->inputs()));
  most_.resize(first_.back());
}

void Demand::merge(const Demand& other) {
  saturated += other.saturated;
  for (std::size_t i = 0; i < most_.size(); ++i) most_[i] = std::max(most_[i], other.most_[i]);
}

Saturation::Saturation(const Schedule& schedule, Batch& batch)
    : schedule_(schedule), batch_(batch), rows_(kMaxStates + 1, batch.width()) {
  for (const Robot& robot : schedule.problem().robots) limits_.push_back(model_of(robot).input_limits(robot));
}

double Saturation::planned(int robot, int step, int input) const {
  const Rows& controls = schedule_.plan().robots[robot].controls;
  return step < controls.rows() ? controls(step, input) : 0;
}

void Saturation::write_input(int robot, int step, ClosedLoop& loop, int member, int input, double* out) {
  const Eigen::MatrixXd& gain = schedule_.plan().robots[robot].gain;
  for (int s = 0; s < gain.cols(); ++s) batch_.add(loop.estimate(member, s), -gain(input, s));
  batch_.sum_into(out, planned(robot, step, input));
}

void Saturation::clip(int robot, int step, ClosedLoop& loop, int member, RunRows& changes, int first) {
  for (int j = 0; j < limits_[robot].size(); ++j) {
    write_input(robot, step, loop, member, j, changes[first + j]);
    CCMRMP_DISPATCH(clipping_change)(limits_[robot][j], batch_.width(), changes[first + j]);
  }
}

void Saturation::note(int robot, int step, ClosedLoop& loop, int member, Demand& demand) {
  const Eigen::MatrixXd& gain = schedule_.plan().robots[robot].gain;
  const int inputs = static_cast<int>(gain.rows());
  const bool has_heading = model_of(schedule_.problem().robots[robot]).has_heading;
  std::array<simd::RowLimit, kMaxStates> limits;
  bool exceeded = false;
  for (int j = 0; j < inputs; ++j) {
    simd::RowLimit& input = limits[j];
    input.limit = kStretch * limits_[robot][j];
    int terms = 0;
    for (int s = 0; s < gain.cols(); ++s) {
      if (gain(j, s) == 0) continue;
      input = {{loop.estimate(member, s), -gain(j, s)}, planned(robot, step, j), input.limit};
      ++terms;
    }
    if (terms != 1 || has_heading) {  // otherwise it needs no row of its own
      write_input(robot, step, loop, member, j, rows_[j]);
      input = {{rows_[j], 1}, 0, input.limit};
    }
    const auto [low, high] = batch_.range(input.term.row);
    const double most = std::max(std::abs(input.constant + input.term.factor * low),
                                 std::abs(input.constant + input.term.factor * high));
    demand.raise(robot, j, most);
    exceeded = exceeded || most > input.limit * (1 - 1e-9);
  }
  if (has_heading) {
    demand.saturated += count_for_unicycle(robot, step, loop, member);
  } else if (exceeded) {
    CCMRMP_DISPATCH(greatest_excess)(limits.data(), inputs, batch_.width(), rows_[inputs]);
    demand.saturated += batch_.count(rows_[inputs]);
  }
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
