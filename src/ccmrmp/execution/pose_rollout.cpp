#include "ccmrmp/execution/pose_rollout.hpp"

#include "ccmrmp/base/invalid_input.hpp"
#include "ccmrmp/belief/validate.hpp"
#include "ccmrmp/models/wheeled_plan.hpp"

namespace ccmrmp {
namespace {

constexpr int kNormalRows = 20;  // drawn at once, for four moving robots

[[noreturn]] void refuse_stray(const Schedule& schedule, int body) {
  throw InvalidInput(schedule.name(body) + " strays too far from its plan to be simulated");
}

}  // namespace

PoseRollout::PoseRollout(const Schedule& schedule, std::span<const WheeledTable> tables, Batch& batch,
                         std::span<const Cloud> clouds, Demand* demand)
    : schedule_(schedule),
      tables_(tables),
      batch_(batch),
      demand_(demand),
      width_(batch.width()),
      rows_(kRowsPerBody * static_cast<int>(clouds.size()), width_),
      wanted_(2, width_),
      normals_(kNormalRows, width_) {
  for (int body = 0; body < std::ssize(clouds); ++body) {
    const Outline outline = body < schedule.robots() ? Outline::of(schedule.problem().robots[body])
                                                     : Outline::disc(schedule.nominal()[body].radius);
    BodyRuns& runs = bodies_.emplace_back(BodyRuns{{outline, {}, {}}, rows(body), rows(body), {}, {}});
    is_wheeled(body) ? draw_start(body) : take(body, clouds[body]);
    runs = {{outline, runs.nominal.to, runs.nominal.to}, runs.after, runs.after, runs.now, runs.now};
  }
}

void PoseRollout::advance(std::span<const Cloud> clouds) {
  for (int body = 0; body < std::ssize(bodies_); ++body) {
    prefetch(body + 1);
    BodyRuns& runs = bodies_[body];
    runs.nominal.from = runs.nominal.to;
    runs.before = runs.after;
    runs.then = runs.now;
    runs.now.length = runs.now.turn = 0;
    runs.moved = false;
    is_wheeled(body) ? drive(body) : take(body, clouds[body]);
  }
  ++step_;
}

// In a large team each robot's plan has left the cache by the time that its turn comes again.
void PoseRollout::prefetch([[maybe_unused]] int robot) const {
#ifdef __GNUC__
  if (robot >= schedule_.robots() || step_ >= std::ssize(tables_[robot].steps)) return;
  const simd::WheeledStep& step = tables_[robot].steps[step_];
  const NominalPositions& nominal = schedule_.nominal()[robot];
  __builtin_prefetch(&step.feedback);
  __builtin_prefetch(&step.move.heading);
  __builtin_prefetch(&nominal.states[std::min(step_ + 1, nominal.arrival) * nominal.stride]);
#endif
}

// How many are drawn depends on the plan alone, so that a run's noise does not depend on its batch.
const float* PoseRollout::normals(int count) {
  if (normals_left_ < count) batch_.draw_normals(normals_left_ = kNormalRows, normals_[0]);
  return normals_[normals_left_ -= count];
}

void PoseRollout::flip(int body) {
  BodyRuns& runs = bodies_[body];
  runs.after = runs.before == rows(body) ? &rows(body)[3 * width_] : rows(body);
  runs.moved = true;
}

void PoseRollout::measure(BodyRuns& body) const {
  const auto greatest = [&](int row) {
    float most = 0;
    for (int run = 0; run < width_; ++run) most = std::max(most, std::abs(body.after[row * width_ + run]));
    return most;
  };
  body.now = {greatest(0), greatest(1), greatest(2), 0, 0};
}

void PoseRollout::draw_start(int robot) {
  const Wheeled& wheeled = *schedule_.problem().robots[robot].wheeled;
  BodyRuns& runs = bodies_[robot];
  const float* const noise = normals(3);
  for (int i = 0; i < 3 * width_; ++i) {
    runs.after[i] = noise[i] * static_cast<float>(i < 2 * width_ ? wheeled.start_std : wheeled.heading_std);
  }
  runs.nominal.to = reference_at(schedule_.plan().robots[robot], 0).pose;
  measure(runs);
}

void PoseRollout::take(int body, const Cloud& cloud) {
  flip(body);
  BodyRuns& runs = bodies_[body];
  runs.nominal.to = {cloud.center.x(), cloud.center.y(), 0};
  for (int axis = 0; axis < 2; ++axis) {
    double low = 0, high = 0;
    CCMRMP_DISPATCH(row_range)(cloud.errors[axis], width_, &low, &high);
    if (!(-low <= kLargest && high <= kLargest)) refuse_stray(schedule_, body);
    (axis == 0 ? runs.now.x : runs.now.y) = static_cast<float>(std::max(-low, high));
    std::transform(cloud.errors[axis], cloud.errors[axis] + width_, &runs.after[axis * width_],
                   [](double error) { return static_cast<float>(error); });
  }
  runs.now.length =
      static_cast<float>(runs.nominal.travel()) + runs.then.x + runs.then.y + runs.now.x + runs.now.y;
}

void PoseRollout::drive(int robot) {
  const WheeledTable& table = tables_[robot];
  if (step_ >= std::ssize(table.steps)) return;
  const simd::WheeledStep& step = table.steps[step_];
  const bool at_rest = step.at_rest;
  if (!at_rest) flip(robot);
  BodyRuns& runs = bodies_[robot];
  const simd::WheeledRows own{runs.before,
                              runs.after,
                              &rows(robot)[6 * width_],
                              &rows(robot)[9 * width_],
                              normals(at_rest ? 3 : 5),
                              demand_ != nullptr ? wanted_[0] : nullptr};
  if (at_rest) {
    CCMRMP_DISPATCH(stand_wheeled)(table.plant, step, own, width_);
  } else {
    CCMRMP_DISPATCH(drive_wheeled)(table.plant, step, own, width_, &runs.now);
    if (!(runs.now.x + runs.now.y + runs.now.heading + runs.now.length <= kLargest))
      refuse_stray(schedule_, robot);
    const Pose next = reference_at(schedule_.plan().robots[robot], step_ + 1).pose;
    const double turned = runs.nominal.from.heading + step.move.heading;
    runs.nominal.to = {next.x, next.y, turned + wrap_angle(next.heading - turned)};
  }
  if (demand_ != nullptr) note_demand(robot, own.command);
}

void PoseRollout::note_demand(int robot, const float* command) {
  const law::Plant<float>& plant = tables_[robot].plant;
  const float speed_rounding = 1e-6F * plant.high.speed, turn_rounding = 1e-6F * plant.high.turn;
  const float *const speed = wanted_[0], *const turn = wanted_[1];
  float most_speed = 0, most_turn = 0;
  int saturated = 0;
  for (int run = 0; run < batch_.runs(); ++run) {
    most_speed = std::max(most_speed, std::abs(speed[run]));
    most_turn = std::max(most_turn, std::abs(turn[run]));
    saturated += static_cast<int>(std::abs(speed[run] - command[run]) > speed_rounding) |
                 static_cast<int>(std::abs(turn[run] - command[width_ + run]) > turn_rounding);
  }
  demand_->saturated += saturated;
  demand_->raise(robot, 0, most_speed);
  demand_->raise(robot, 1, most_turn);
}

}  // namespace ccmrmp
