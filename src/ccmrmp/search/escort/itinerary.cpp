#include "ccmrmp/search/escort/itinerary.hpp"

#include <algorithm>

#include "ccmrmp/search/endurance.hpp"

namespace ccmrmp {
namespace {

int whole(double steps) { return static_cast<int>(std::clamp<double>(steps, 0, kMaxSteps)); }

/// A follower that starts within reach of the escort, or of another that does, needs no fetching.
void add_pickups(const World& world, const Party& party, bool thorough, std::vector<Itinerary::Call>& calls) {
  const Agent& escort = world.agents[party.escort];
  std::vector<Vec3> gathered = {escort.start_position()};
  Vec3 here = gathered[0];
  int head_start = 0;
  for (const int index : party.followers) {
    const Agent& follower = world.agents[index];
    const Vec3 start = follower.start_position();
    const auto distance_to = [&](const Vec3& other) { return (other - start).norm(); };
    const double gap = distance_to(std::ranges::min(gathered, {}, distance_to));
    gathered.push_back(start);
    const double distance = distance_to(here);
    if (gap > 1.3 * leash(world)) {
      const double slack = thorough ? leash(world) : std::max(leash(world), distance / 2);
      calls.push_back({start, slack, 0, thorough ? whole(leash(world) / follower.dynamics().stride()) : 0});
      here = start + (here - start) * std::min(1.0, slack / distance);
    } else {  // a robot with momentum needs time to turn and to get going
      const Vec3 way = escort.robot->goal - escort.start_position();
      const Dynamics& dynamics = follower.dynamics();
      if (way.norm() == 0) continue;
      const double lag = dynamics.steps_to_go(follower.start.data(), way.normalized(), way.norm()) -
                         escort.dynamics().steps_to_go(escort.start.data(), way.normalized(), way.norm());
      head_start = std::max(head_start, whole(std::min(lag / 2, 4 * leash(world) / dynamics.stride())));
    }
  }
  if (head_start > 0 && calls.empty())
    calls.push_back({escort.start_position(), escort.breed->scale, head_start});
}

}  // namespace

Itinerary::Itinerary(const World& world, const Party& party, int horizon, bool thorough) {
  const Agent& escort = world.agents[party.escort];
  home = {escort.robot->goal, escort.goal_slack};
  if (party.followers.empty()) return;
  add_pickups(world, party, thorough, calls);

  Vec3 toward = Vec3::Zero();
  for (const int follower : party.followers) toward += world.problem.robots[follower].goal - home.place;
  toward /= static_cast<double>(party.followers.size());
  home.slack = escort.goal_slack / 3;
  home.place += toward.normalized() * std::clamp(toward.norm() - 0.8 * leash(world), 0.0, 2 * home.slack);

  std::vector<std::pair<double, Call>> drops;
  for (const int index : party.followers) {
    const Agent& follower = world.agents[index];
    const double stride = follower.dynamics().stride();
    const double blind_run = (thorough ? 0.3 : 0.6) * Endurance(world, follower).longest() * stride;
    const Vec3 back = home.place - follower.robot->goal;
    const double beyond = back.norm() - leash(world);
    if (beyond <= blind_run) {
      overtime = std::max(overtime, whole(beyond / stride));
      continue;
    }
    // Its goal is too far to reach blind from the escort's, so the escort has to leave its own route.
    Call drop{follower.robot->goal, leash(world) + blind_run};
    if (!thorough) drop = {drop.place + back.normalized() * drop.slack, 0.5 * leash(world)};
    drop.not_before = whole(horizon - (beyond - blind_run) / escort.dynamics().stride());
    drops.emplace_back(beyond, drop);
  }
  std::ranges::stable_sort(drops, std::greater{}, [](const auto& drop) { return drop.first; });
  for (const auto& drop : drops) calls.push_back(drop.second);
  alone_at_last = drops.size() == party.followers.size();
}

}  // namespace ccmrmp
