#include "ccmrmp/crowd/congestion.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>

#include "ccmrmp/base/tuning.hpp"

namespace ccmrmp {
namespace {

constexpr int kDirections = 8;

Vec3 compass(int direction) {
  const double angle = std::numbers::pi * direction / kDirections;
  return {std::cos(angle), std::sin(angle), 0};
}

/// The free area or volume within a polygon about all starts and goals, by sampling.
double free_volume(const World& world, double margin) {
  constexpr int kSamples = 400;
  std::array<Vec3, kDirections + 1> axes;
  for (int i = 0; i <= kDirections; ++i) axes.at(i) = i < kDirections ? compass(i) : Vec3::UnitZ();
  std::array<double, kDirections + 1> low, high;
  low.fill(1e300);
  high.fill(-1e300);
  for (const Agent& agent : world.agents) {
    for (int i = 0; i <= kDirections; ++i) {
      const double start = axes.at(i).dot(agent.start_position()), goal = axes.at(i).dot(agent.robot->goal);
      low.at(i) = std::min({low.at(i), start - margin, goal - margin});
      high.at(i) = std::max({high.at(i), start + margin, goal + margin});
    }
  }
  const Vec3 corner(low[0], low[kDirections / 2], low.back());
  const Vec3 size = Vec3(high[0], high[kDirections / 2], high.back()) - corner;
  Random random(0);
  int free = 1;
  for (int sample = 0; sample < kSamples; ++sample) {
    Vec3 point = Vec3::Zero();
    for (int axis = 0; axis < world.dim(); ++axis) point[axis] = corner[axis] + random.uniform() * size[axis];
    bool inside = true;
    for (int i = 0; i < kDirections; ++i)
      inside = inside && axes.at(i).dot(point) >= low.at(i) && axes.at(i).dot(point) <= high.at(i);
    free += inside && world.obstacles.sweep_clear(point, point, 0) ? 1 : 0;
  }
  return size.head(world.dim()).prod() * free / kSamples;
}

/// The share of goals that have obstacles within `width` on two opposite sides.
double single_file_share(const World& world, double width) {
  const auto sample = std::span(world.agents).first(std::min<std::size_t>(world.agents.size(), 100));
  const auto single_file = [&](const Agent& agent) {
    const Vec3& goal = agent.robot->goal;
    const auto blocked = [&](const Vec3& way) {
      return !world.obstacles.sweep_clear(goal, goal + width * way, 0);
    };
    for (int i = 0; i < kDirections; i += 2) {
      if (blocked(compass(i)) && blocked(-compass(i))) return true;
    }
    return false;
  };
  return static_cast<double>(std::ranges::count_if(sample, single_file)) / static_cast<double>(sample.size());
}

}  // namespace

bool is_congested(const World& world, double least_flowtime) {
  double body = 0, width = 0, straight_steps = 0, way = 0;
  const auto robots = static_cast<double>(world.agents.size());
  for (const Agent& agent : world.agents) {
    const Dynamics& dynamics = agent.dynamics();
    const double braking = dynamics.braking_steps() * dynamics.stride() / 2;
    width += std::clamp(braking, agent.type->scale, 2 * agent.type->scale) / robots;
    body += agent.type->scale / robots;
    straight_steps += agent.least_steps;
    way += (agent.robot->goal - agent.start_position()).cwiseAbs().maxCoeff() / robots;
  }
  const double detour = std::max(1.0, least_flowtime / world.problem.dt / std::max(straight_steps, 1.0));
  const double density = robots * std::pow(width, world.dim()) / free_volume(world, 2 * width);
  const double meetings = density * (1 - 1 / robots) * detour * way / width;

  if (density * std::pow(body / width, world.dim()) > kTuning.congestion.density &&
      meetings > kTuning.congestion.meetings)
    return true;
  return meetings > 1 && std::sqrt(meetings) * (detour - 1 + single_file_share(world, width)) >
                             kTuning.congestion.confinement;
}

}  // namespace ccmrmp
