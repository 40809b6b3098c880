#include "ccmrmp/crowd/tick_paths.hpp"

#include <algorithm>
#include <cmath>

#include "ccmrmp/belief/position.hpp"

namespace ccmrmp {

std::vector<TickPath> split_by_robot(const Instance& instance, const Ticks& ticks) {
  std::vector<TickPath> paths;
  paths.reserve(instance.robots());
  for (int robot = 0; robot < instance.robots(); ++robot) {
    paths.push_back({{instance.starts()[robot], instance.standing_risk(robot, instance.starts()[robot])}});
  }
  for (std::size_t tick = 0; tick < ticks.size(); ++tick) {
    for (const auto& [robot, place, risk] : ticks[tick]) {
      TickPath& path = paths[robot];
      if (path.size() <= tick)
        path.resize(tick + 1, {path.back().place, instance.standing_risk(robot, path.back().place)});
      path.push_back({place, risk});
    }
  }
  return paths;
}

long sum_of_ticks(const std::vector<TickPath>& paths) {
  long sum = 0;
  for (const TickPath& path : paths) sum += std::ssize(path) - 1;
  return sum;
}

Plan drive_synchronously(const Problem& problem, const Instance& instance, const std::vector<TickPath>& paths,
                         int hold, ThreadPool& pool, const Deadline& deadline) {
  const int dim = problem.workspace.dim;
  const auto position = [&](int robot, std::size_t tick) {
    const int place = paths[robot][tick].place;
    const bool at_start =
        place == instance.starts()[robot];  // which a vertex may stand for to rounding error
    return at_start ? position_of(problem.robots[robot].start.data(), dim) : instance.position(place);
  };
  std::vector<int> ends(
      std::ranges::max_element(paths, {}, &TickPath::size)->size());  // of the ticks, in steps
  for (int robot = 0; robot < instance.robots(); ++robot) {
    const double per_length = (1 - 1e-10) / (problem.robots[robot].max_speed * problem.dt);
    for (std::size_t tick = 1; tick < paths[robot].size(); ++tick) {
      if (paths[robot][tick].place == paths[robot][tick - 1].place) continue;
      const double steps =
          (position(robot, tick) - position(robot, tick - 1)).cwiseAbs().maxCoeff() * per_length;
      if (steps > ends[tick]) ends[tick] = static_cast<int>(std::ceil(std::min<double>(steps, kMaxSteps)));
    }
  }
  ends[0] = hold;
  for (std::size_t tick = 1; tick < ends.size(); ++tick) {
    ends[tick] += ends[tick - 1];
    if (ends[tick] > kMaxSteps) throw OffRoadmap(0, "would need more steps than a plan may have");
  }
  Plan plan;
  plan.robots.resize(paths.size());
  const int tasks = 1 + static_cast<int>(sum_of_ticks(paths) / 4000);
  pool.run(tasks, deadline, [&](int task, int /*worker*/) {
    for (int robot = task; robot < instance.robots(); robot += tasks) {
      Trajectory& trajectory = plan.robots[robot];
      trajectory.gain = problem.robots[robot].model->gain;
      trajectory.states.resize(ends[paths[robot].size() - 1] + 1, dim);
      trajectory.controls.resize(trajectory.states.rows() - 1, dim);
      double *state = trajectory.states.data(), *control = trajectory.controls.data();
      Vec3 from = position(robot, 0);
      for (std::size_t tick = 0; tick < paths[robot].size(); ++tick) {
        const int steps = ends[tick] - (tick > 0 ? ends[tick - 1] : 0);
        const Vec3 to = position(robot, tick), stride = (to - from) / std::max(steps, 1),
                   velocity = stride / problem.dt;
        for (int step = 0; step < steps; ++step) {
          for (int axis = 0; axis < dim; ++axis) {
            *state++ = from[axis] + step * stride[axis];
            *control++ = velocity[axis];
          }
        }
        from = to;
      }
      std::copy_n(from.data(), dim, state);
    }
  });
  return plan;
}

}  // namespace ccmrmp
