#include "ccmrmp/execution/wheeled_tables.hpp"

#include "ccmrmp/models/wheeled_plan.hpp"

namespace ccmrmp {
namespace {

/// Beyond a float's range it gives infinity, where a plain conversion is undefined.
float narrow(double value) {
  constexpr float kInfinite = std::numeric_limits<float>::infinity();
  if (std::abs(value) > std::numeric_limits<float>::max()) return value > 0 ? kInfinite : -kInfinite;
  return static_cast<float>(value);
}

law::CommandOf<float> narrow(law::CommandOf<double> command) {
  return {narrow(command.speed), narrow(command.turn)};
}

law::Plant<float> narrow(const law::Plant<double>& p) {
  return {narrow(p.dt),        narrow(p.track),      narrow(p.wheelbase),   narrow(p.slip),
          narrow(p.steer_std), narrow(p.sensor_std), narrow(p.heading_std), narrow(p.low),
          narrow(p.high),      narrow(p.change)};
}

law::Feedback<float> narrow(const law::Feedback<double>& f) {
  return {narrow(f.planned), narrow(f.cosine),  narrow(f.sine),       narrow(f.along),
          narrow(f.across),  narrow(f.heading), narrow(f.most_across)};
}

Spread position_spread(const PoseMatrix& covariance) {
  const auto& c = covariance.at;
  return {Mat3{{c[0][0], c[0][1], 0}, {c[0][1], c[1][1], 0}, {0, 0, 0}}, 2};
}

WheeledTable tabulate(const Wheeled& robot, const Trajectory& path, double dt, int last_step,
                      bool with_spreads) {
  const TrackingLaw law(robot, dt);
  const int stopping = law.stopping_steps();
  // It needs no more steps to stop than it has had to speed up.
  const int arrival = static_cast<int>(path.controls.rows());
  const int steps = std::min(arrival + stopping, std::max(last_step, 2 * arrival + 2));
  WheeledTable table;
  table.plant = narrow(law.plant());
  table.steps.reserve(steps);
  TrackingError error(law);
  if (with_spreads) {
    table.spreads.reserve(steps + 1);
    table.spreads.push_back(position_spread(error.covariance()));
  }
  for (int step = 0, stood = stopping; step < steps; ++step) {
    const Reference now = reference_at(path, step);
    const Pose next = reference_at(path, step + 1).pose;
    const law::Feedback<double> feedback = law.feedback(now);
    const PoseMatrix gain = error.advance(now, feedback);
    const double turn = robot.turn_rate(now.command) * dt;
    simd::WheeledStep& entry = table.steps.emplace_back();
    entry.feedback = narrow(feedback);
    for (int i = 0; i < 9; ++i) entry.kalman[i / 3][i % 3] = narrow(gain.at[i / 3][i % 3]);
    entry.heading = narrow(wrap_angle(now.pose.heading));
    entry.move = {narrow(next.x - now.pose.x), narrow(next.y - now.pose.y),
                  narrow(turn + wrap_angle(next.heading - now.pose.heading - turn))};
    const bool stands =
        law.stands(now.command) && entry.move.x == 0 && entry.move.y == 0 && entry.move.heading == 0;
    stood = stands ? stood + 1 : 0;
    entry.at_rest = stood > stopping;
    if (with_spreads && step < last_step) table.spreads.push_back(position_spread(error.covariance()));
  }
  return table;
}

}  // namespace

std::vector<WheeledTable> tabulate_wheeled(const Schedule& schedule, bool with_spreads, ThreadPool& pool,
                                           const Deadline& deadline) {
  const Problem& problem = schedule.problem();
  if (std::ranges::none_of(problem.robots, [](const Robot& robot) { return robot.wheeled.has_value(); }))
    return {};
  std::vector<WheeledTable> tables(schedule.robots());
  pool.run(schedule.robots(), deadline, [&](int robot, int /*worker*/) {
    if (!problem.robots[robot].wheeled || deadline.interrupted()) return;
    tables[robot] = tabulate(*problem.robots[robot].wheeled, schedule.plan().robots[robot], problem.dt,
                             schedule.steps(), with_spreads);
  });
  return tables;
}

}  // namespace ccmrmp
