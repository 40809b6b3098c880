#include "ccmrmp/search/escort/roles.hpp"

#include <algorithm>
#include <cmath>

namespace ccmrmp {
namespace {

/// 2 for fixes everywhere, 1 for fixes in regions, 0 for none.
int sight(const Robot& robot) { return robot.sensing ? static_cast<int>(!robot.sensing->empty()) : 2; }

double starts_apart(const World& world, int a, int b) {
  return (world.agents[a].start_position() - world.agents[b].start_position()).norm();
}

/// Goals count for more than starts: every follower needs its escort near at the same last step.
double burden(const World& world, const Party& party, int follower) {
  const double starts = starts_apart(world, party.escort, follower);
  const double goals = (world.problem.robots[party.escort].goal - world.problem.robots[follower].goal).norm();
  const auto beyond_leash = [&](double distance) {
    return std::max(distance - leash(world), 0.1 * distance);
  };
  return beyond_leash(starts) + 3 * beyond_leash(goals) +
         0.05 * leash(world) * static_cast<double>(party.followers.size());
}

}  // namespace

double leash(const World& world) {
  // A link is counted on only if the range is this many deviations of the offset away.
  const double deviations = std::sqrt(-2 * std::log(world.miss_allowance.each_step));
  double variance = 0;  // an escort's, and twice that for a follower
  for (const Breed& breed : world.breeds) variance = std::max(variance, 3 * breed.typical.variance);
  const double range = world.problem.cooperation->range;
  return std::clamp(range - deviations * std::sqrt(variance), 0.3 * range, 0.6 * range);
}

std::vector<Party> form_parties(const World& world, std::span<const int> robots) {
  int best = 1;
  for (const int robot : robots) best = std::max(best, sight(world.problem.robots[robot]));
  std::vector<Party> parties;
  for (const int robot : robots) {
    if (sight(world.problem.robots[robot]) == best) parties.push_back({robot, {}});
  }
  if (parties.empty()) return parties;
  for (const int robot : robots) {
    if (sight(world.problem.robots[robot]) == best) continue;
    const auto cost = [&](const Party& party) { return burden(world, party, robot); };
    std::ranges::min_element(parties, {}, cost)->followers.push_back(robot);
  }
  for (Party& party : parties) {
    std::ranges::stable_sort(party.followers, {}, [&](int robot) { return burden(world, party, robot); });
  }
  return parties;
}

}  // namespace ccmrmp
