#include "ccmrmp/search/escort/linked_spot.hpp"

#include <algorithm>
#include <vector>

#include "ccmrmp/search/escort/roles.hpp"

namespace ccmrmp {
namespace {

/// The points of a lattice within the part of the goal in which the robot may park.
std::vector<Vec3> goal_samples(const Agent& agent, int dim) {
  const int half = dim == 2 ? 6 : 3, layers = dim == 2 ? 0 : half;
  std::vector<Vec3> samples;
  for (int z = -layers; z <= layers; ++z) {
    for (int y = -half; y <= half; ++y) {
      for (int x = -half; x <= half; ++x) {
        if (x * x + y * y + z * z < half * half)
          samples.emplace_back(agent.robot->goal + Vec3(x, y, z) * (agent.goal_slack / half));
      }
    }
  }
  return samples;
}

}  // namespace

std::optional<Vec3> linked_spot(const World& world, MotionValidator& validator, std::span<const int> later) {
  const std::vector<Beacon>& beacons = validator.beliefs().beacons();
  const Track& escort = *beacons.front().track;
  Vec3 wanted = validator.agent().robot->goal;
  double count = 1;
  for (const int robot : later) {
    const Agent& other = world.agents[robot];
    if ((other.robot->goal - escort.positions.back()).norm() > link_distance(world) + other.goal_slack / 2)
      wanted += (other.robot->goal - wanted) / ++count;
  }
  std::vector<Vec3> spots = goal_samples(validator.agent(), world.dim());
  std::ranges::stable_sort(spots, {}, [&](const Vec3& spot) { return (spot - wanted).squaredNorm(); });

  const int linked = validator.belief_after(escort.positions), at_rest = validator.static_from();
  for (const Vec3& spot : spots) {
    const auto is_in_range = [&](const Beacon& beacon) {
      return (beacon.track->positions.back() - spot).norm() < world.problem.cooperation->range;
    };
    if (std::ranges::none_of(beacons, is_in_range)) continue;
    const Validation parked = validator.finish({&spot, 1}, at_rest, linked);
    if (parked && parked.expiry == kNever) return spot;
  }
  return std::nullopt;
}

}  // namespace ccmrmp
