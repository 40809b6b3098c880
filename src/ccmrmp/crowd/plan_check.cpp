#include "ccmrmp/crowd/plan_check.hpp"

#include <algorithm>

#include "ccmrmp/belief/position.hpp"
#include "ccmrmp/search/screen.hpp"
#include "ccmrmp/search/team.hpp"

namespace ccmrmp {

bool margins_suffice(const World& world, int hold) {
  const auto is_plain = [](const Breed& breed) {
    return breed.typical.round && breed.example->kind != ModelKind::linear;
  };
  return !world.budget.has_mission() && world.problem.traffic.empty() && hold == 0 &&
         std::ranges::all_of(world.breeds, is_plain);
}

std::optional<int> find_unsafe_robot(const World& world, std::span<const Motion> motions,
                                     const Deadline& deadline) {
  Ledger ledger = make_ledger(world);
  Assignment task;
  task.world = &world;
  task.ledger = &ledger;
  for (const Agent& agent : world.agents) {
    if (deadline.expired()) throw OutOfTime();
    const PathPtr path = Screen(task, agent).path(motions[agent.index]);
    if (!path) return agent.index;
    ledger.set(agent.index, track_of(path));
  }
  const std::vector<Conflict> conflicts = ConflictFinder(ledger, Allocation::pooled).find();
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
