#include "ccmrmp/search/escort/waypoints.hpp"

#include <algorithm>

#include "ccmrmp/search/guided/dead_reckoning.hpp"

namespace ccmrmp {
namespace {

int whole(double steps) { return static_cast<int>(std::clamp<double>(steps, 0, kMaxSteps)); }

/// A follower that starts within reach of the escort, or of another that does, needs no fetching.
void add_pickups(const World& world, const EscortGroup& escorted, bool thorough,
                 std::vector<Waypoints::Waypoint>& stops) {
  const Agent& escort = world.agents[escorted.escort];
  std::vector<Vec3> gathered = {escort.start_position()};
  Vec3 here = gathered[0];
  int head_start = 0;
  for (const int index : escorted.followers) {
    const Agent& follower = world.agents[index];
    const Vec3 start = follower.start_position();
    const auto distance_to = [&](const Vec3& other) { return (other - start).norm(); };
    const double gap = distance_to(std::ranges::min(gathered, {}, distance_to));
    gathered.push_back(start);
    const double distance = distance_to(here);
    if (gap > 1.3 * link_distance(world)) {
      const double slack = thorough ? link_distance(world) : std::max(link_distance(world), distance / 2);
      stops.push_back(
          {start, slack, 0, thorough ? whole(link_distance(world) / follower.dynamics().stride()) : 0});
      here = start + (here - start) * std::min(1.0, slack / distance);
    } else {  // a robot with momentum needs time to turn and to get going
      const Vec3 way = escort.robot->goal - escort.start_position();
      const Dynamics& dynamics = follower.dynamics();
      if (way.norm() == 0) continue;
      const double lag = dynamics.steps_to_go(follower.start.data(), way.normalized(), way.norm()) -
                         escort.dynamics().steps_to_go(escort.start.data(), way.normalized(), way.norm());
      head_start =
          std::max(head_start, whole(std::min(lag / 2, 4 * link_distance(world) / dynamics.stride())));
    }
  }
  if (head_start > 0 && stops.empty())
    stops.push_back({escort.start_position(), escort.type->scale, head_start});
}

}  // namespace

Waypoints::Waypoints(const World& world, const EscortGroup& escorted, int horizon, bool thorough) {
  const Agent& escort = world.agents[escorted.escort];
  home = {escort.robot->goal, escort.goal_slack};
  if (escorted.followers.empty()) return;
  add_pickups(world, escorted, thorough, stops);

  Vec3 toward = Vec3::Zero();
  for (const int follower : escorted.followers) toward += world.problem.robots[follower].goal - home.place;
  toward /= static_cast<double>(escorted.followers.size());
  home.slack = escort.goal_slack / 3;
  home.place +=
      toward.normalized() * std::clamp(toward.norm() - 0.8 * link_distance(world), 0.0, 2 * home.slack);

  std::vector<std::pair<double, Waypoint>> drops;
  for (const int index : escorted.followers) {
    const Agent& follower = world.agents[index];
    const double stride = follower.dynamics().stride();
    const double blind_run = (thorough ? 0.3 : 0.6) * DeadReckoning(world, follower).longest() * stride;
    const Vec3 back = home.place - follower.robot->goal;
    const double beyond = back.norm() - link_distance(world);
    if (beyond <= blind_run) {
      followers_lag = std::max(followers_lag, whole(beyond / stride));
      continue;
    }
    // Its goal is too far to reach blind from the escort's, so the escort has to leave its own route.
    Waypoint drop{follower.robot->goal, link_distance(world) + blind_run};
    if (!thorough) drop = {drop.place + back.normalized() * drop.slack, 0.5 * link_distance(world)};
    drop.not_before = whole(horizon - (beyond - blind_run) / escort.dynamics().stride());
    drops.emplace_back(beyond, drop);
  }
  std::ranges::stable_sort(drops, std::greater{}, [](const auto& drop) { return drop.first; });
  for (const auto& drop : drops) stops.push_back(drop.second);
  alone_at_last = drops.size() == escorted.followers.size();
}

}  // namespace ccmrmp
