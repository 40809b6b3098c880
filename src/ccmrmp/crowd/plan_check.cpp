#include "ccmrmp/crowd/plan_check.hpp"

#include <algorithm>

#include "ccmrmp/belief/position.hpp"
#include "ccmrmp/models/robot_model.hpp"
#include "ccmrmp/search/team.hpp"
#include "ccmrmp/search/validation/motion_validator.hpp"

namespace ccmrmp {

bool margins_suffice(const World& world, int hold) {
  const auto is_plain = [](const RobotType& type) {
    return type.typical.round && model_of(*type.example).order > 0;
  };
  return !world.budget.has_mission() && world.problem.traffic.empty() && hold == 0 &&
         std::ranges::all_of(world.types, is_plain);
}

std::optional<int> find_unsafe_robot(const World& world, std::span<const Motion> motions,
                                     const Deadline& deadline) {
  ReservationTable reservations = make_reservations(world);
  Request task;
  task.world = &world;
  task.reservations = &reservations;
  for (const Agent& agent : world.agents) {
    if (deadline.expired()) throw OutOfTime();
    const PathPtr path = MotionValidator(task, agent).path(motions[agent.index]);
    if (!path) return agent.index;
    reservations.set(agent.index, track_of(path));
  }
  const std::vector<Conflict> conflicts = ConflictFinder(reservations, Allocation::pooled).find();
  return conflicts.empty() ? std::nullopt : std::optional(conflicts.front().first);
}

std::vector<Motion> motions_of(const Plan& plan, int dim) {
  std::vector<Motion> motions;
  for (const Trajectory& trajectory : plan.robots) {
    Motion& motion = motions.emplace_back();
    motion.states.assign(trajectory.states.data(), trajectory.states.data() + trajectory.states.size());
    motion.controls.assign(trajectory.controls.data(),
                           trajectory.controls.data() + trajectory.controls.size());
    for (std::size_t at = 0; at < motion.states.size(); at += dim)
      motion.positions.push_back(position_of(&motion.states[at], dim));
  }
  return motions;
}

}  // namespace ccmrmp
