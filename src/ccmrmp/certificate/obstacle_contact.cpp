#include "ccmrmp/certificate/obstacle_contact.hpp"

#include <algorithm>

namespace ccmrmp {
namespace {

double along_path(const Schedule& schedule, const Forecast& forecast, int robot, const ObstacleIndex& index,
                  ObstacleContact& contact) {
  constexpr int kLookAhead = 16;  // steps that one clearance query may skip
  const NominalPositions& nominal = schedule.nominal()[robot];
  const auto spread = [&](int step) -> const Spread& { return forecast.spread(robot, step); };
  // From this step on, every step is like the one before.
  const int last =
      std::min(schedule.steps(), std::max<int>(nominal.arrival, std::ssize(forecast.spreads[robot])) + 1);
  double risk = contact.at_start(nominal.at(0), spread(0)), latest = contact.tolerance();
  for (int step = 1; step <= last && risk < 1;) {
    const Vec3 from = nominal.at(step - 1);
    int clear_until = step - 1;
    if (latest <= contact.tolerance()) {
      const double wanted =
          (nominal.at(step + kLookAhead) - from).norm() + 1.01 * contact.reach(spread(step).deviation);
      const double room = index.clearance(from, wanted);
      const auto is_clear = [&](int at) {
        return (nominal.at(at) - from).norm() + contact.reach(spread(at).deviation) < room;
      };
      for (int at = step - 1; at <= last && is_clear(at); ++at) clear_until = at;
    }

    if (clear_until > step) {
      risk += (clear_until - step) * contact.tolerance();
      step = clear_until;
    }
    latest = contact.over_step(nominal.at(step - 1), nominal.at(step), spread(step - 1), spread(step),
                               forecast.over_step(robot, step).lag);
    risk += latest;
    ++step;
  }
  return risk + (schedule.steps() - last) * latest;
}

}  // namespace

std::vector<double> obstacle_mission_risks(const Schedule& schedule, const Forecast& forecast,
                                           const ObstacleIndex& index, double tolerance, ThreadPool& pool,
                                           const Deadline& deadline) {
  constexpr double kStepsPerTask = 600, kMostTasks = 256;
  std::vector<double> risks(schedule.robots());
  if (index.pieces().empty()) return risks;
  const int tasks = static_cast<int>(std::min(
      {1 + 1.0 * schedule.robots() * schedule.steps() / kStepsPerTask, 1.0 * schedule.robots(), kMostTasks}));
  pool.run(tasks, deadline, [&](int task, int /*worker*/) {
    ObstacleContact contact(index, tolerance);
    for (int robot = task; robot < schedule.robots() && !deadline.interrupted(); robot += tasks) {
      contact.set_radius(schedule.nominal()[robot].radius);
      risks[robot] = along_path(schedule, forecast, robot, index, contact);
    }
  });
  return risks;
}

}  // namespace ccmrmp
