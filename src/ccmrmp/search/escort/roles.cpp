#include "ccmrmp/search/escort/roles.hpp"

#include <algorithm>
#include <cmath>

namespace ccmrmp {
namespace {

/// 2 for fixes everywhere, 1 for fixes in regions, 0 for none.
int sensing_rank(const Robot& robot) { return robot.sensing ? static_cast<int>(!robot.sensing->empty()) : 2; }

double starts_apart(const World& world, int a, int b) {
  return (world.agents[a].start_position() - world.agents[b].start_position()).norm();
}

/// Goals count for more than starts: every follower needs its escort near at the same last step.
double detour(const World& world, const EscortGroup& escorted, int follower) {
  const double starts = starts_apart(world, escorted.escort, follower);
  const double goals =
      (world.problem.robots[escorted.escort].goal - world.problem.robots[follower].goal).norm();
  const auto beyond_link = [&](double distance) {
    return std::max(distance - link_distance(world), 0.1 * distance);
  };
  return beyond_link(starts) + 3 * beyond_link(goals) +
         0.05 * link_distance(world) * static_cast<double>(escorted.followers.size());
}

}  // namespace

double link_distance(const World& world) {
  // A link is counted on only if the range is this many deviations of the offset away.
  const double deviations = std::sqrt(-2 * std::log(world.miss_allowance.each_step));
  double variance = 0;  // an escort's, and twice that for a follower
  for (const RobotType& type : world.types) variance = std::max(variance, 3 * type.typical.variance);
  const double range = world.problem.cooperation->range;
  return std::clamp(range - deviations * std::sqrt(variance), 0.3 * range, 0.6 * range);
}

std::vector<EscortGroup> form_escort_groups(const World& world, std::span<const int> robots) {
  int best = 1;
  for (const int robot : robots) best = std::max(best, sensing_rank(world.problem.robots[robot]));
  std::vector<EscortGroup> escorted_groups;
  for (const int robot : robots) {
    if (sensing_rank(world.problem.robots[robot]) == best) escorted_groups.push_back({robot, {}});
  }
  if (escorted_groups.empty()) return escorted_groups;
  for (const int robot : robots) {
    if (sensing_rank(world.problem.robots[robot]) == best) continue;
    const auto cost = [&](const EscortGroup& escorted) { return detour(world, escorted, robot); };
    std::ranges::min_element(escorted_groups, {}, cost)->followers.push_back(robot);
  }
  for (EscortGroup& escorted : escorted_groups) {
    std::ranges::stable_sort(escorted.followers, {},
                             [&](int robot) { return detour(world, escorted, robot); });
  }
  return escorted_groups;
}

}  // namespace ccmrmp
