#include "ccmrmp/search/validation/start_zones.hpp"

namespace ccmrmp {
namespace {

/// Half the distance at which two robots of this type have a collision risk of about the budget.
double safety_radius(const Agent& agent) { return 0.45 * agent.type->scale; }

}  // namespace

StartZones::StartZones(const World& world)
    : index_(world.problem.workspace, static_cast<int>(world.agents.size()), world.types[0].scale, 0) {
  Track standing;
  for (const Agent& agent : world.agents) {
    const Dynamics& dynamics = agent.dynamics();
    const Vec3 facing = dynamics.facing(agent.start.data());
    const Vec3 aside = facing.isZero() ? Vec3::UnitX() : Vec3(-facing.y(), facing.x(), 0);
    const double steps = dynamics.steps_to_go(agent.start.data(), aside, 4 * safety_radius(agent));
    const Start& start =
        starts_.emplace_back(Start{agent.start_position(), safety_radius(agent),
                                   static_cast<int>(std::min<double>(steps, kMaxSteps)) + 2});
    standing.positions = {start.position};
    index_.insert(agent.index, standing);
    widest_ = std::max(widest_, start.safety_radius);
    last_ = std::max(last_, start.gone);
  }
}

double StartZones::steps_within(const Agent& mover, std::span<const Vec3> positions, int step,
                                const ReservationTable& reservations, std::span<const int> group) const {
  double crowded = 0;
  const double own = safety_radius(mover);
  for (int now = step + 1; now < std::min<int>(last_, step + std::ssize(positions)); ++now) {
    const Vec3& here = positions[now - step];
    index_.near(here.array() - own - widest_, here.array() + own + widest_, 1, 1, [&](int robot, int, int) {
      const Start& start = starts_[robot];
      const double near = own + start.safety_radius;
      if (now < start.gone && !reservations.track(robot) &&
          (here - start.position).squaredNorm() < near * near &&
          std::ranges::find(group, robot) == group.end()) {
        crowded += 1 - 0.8 * now / start.gone;
      }
      return true;
    });
  }
  return crowded;
}

}  // namespace ccmrmp
