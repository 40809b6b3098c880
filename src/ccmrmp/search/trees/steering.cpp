#include "ccmrmp/search/trees/steering.hpp"

#include <cmath>

namespace ccmrmp {
namespace {

constexpr double kRandomShare = 0.15;  ///< of controls: what makes the trees probabilistically complete
constexpr double kPauseShare = 0.05;

}  // namespace

Vec3 random_direction(int dim, Random& random) {
  for (;;) {
    const Vec3 point{random.uniform(-1, 1), random.uniform(-1, 1), dim == 3 ? random.uniform(-1, 1) : 0.0};
    if (const double length = point.norm(); length <= 1 && length > 0) return point / length;
  }
}

Steering::Steering(GroupScreen& screen, const Nodes& nodes)
    : screen_(&screen),
      nodes_(&nodes),
      motions_(screen.members()),
      limbs_(screen.members()),
      spots_(screen.members()) {
  const Workspace& workspace = screen.world().problem.workspace;
  const double extent = (workspace.high - workspace.low).maxCoeff();
  for (int member = 0; member < screen.members(); ++member) {
    const Agent& agent = screen.agent(member);
    const int steps = agent.dynamics().maneuver_steps(std::max(2 * agent.breed->scale, extent / 32));
    longest_ = std::clamp(2 * steps, longest_, kMaxSteps / 50);
  }
}

Maneuver Steering::pause(int node, int member, int steps) const {
  const Vec3 facing = screen_->agent(member).dynamics().facing(nodes_->state(node, member));
  return {.kind = Maneuver::Kind::cruise,
          .steps = steps,
          .aim = facing.isZero() ? Vec3::UnitX() : facing,
          .pace = 0};
}

Maneuver Steering::draw(int node, int member, const Vec3& aim, int steps, Random& random) const {
  const Agent& agent = screen_->agent(member);
  const Vec3 rest = agent.dynamics().stopping_point(nodes_->state(node, member));
  const bool home = aim == agent.robot->goal && (rest - aim).norm() < agent.goal_slack / 2;
  const double lot = random.uniform();
  if (lot < kRandomShare) return {.kind = Maneuver::Kind::push, .steps = steps, .seed = random.bits()};
  if (lot < kRandomShare + kPauseShare || home) return pause(node, member, steps);
  return {.kind = Maneuver::Kind::approach, .steps = steps, .aim = aim};
}

void Steering::drive(int member, const Maneuver& maneuver) {
  const Dynamics& dynamics = screen_->agent(member).dynamics();
  limbs_[member].maneuver = maneuver;
  dynamics.begin(nodes_->state(limbs_[member].parent, member), motions_[member]);
  dynamics.drive(maneuver, motions_[member]);
}

void Steering::propose(int node, const Probe& target, Random& random) {
  const int steps = 1 + random.below(longest_);
  for (int member = 0; member < screen_->members(); ++member) {
    limbs_[member].parent = node;
    drive(member, draw(node, member, target.aims[member], steps, random));
  }
}

bool Steering::extend(Random& random, const Deadline& deadline) {
  // Without more tries for each member, the chance that all of a large group's parts are good would vanish.
  const int retries = screen_->members() == 1 ? 0 : 3;
  const int node = limbs_[0].parent, steps = motions_[0].steps();
  screen_->begin(nodes_->step(node), false);
  for (int member = 0; member < screen_->members(); ++member) {
    for (int left = retries; !screen_->offer(member, motions_[member], nodes_->limb(node, member).belief);
         --left) {
      if (left == 0) return false;
      Maneuver maneuver = pause(node, member, steps);
      if (left > 1) {
        maneuver.aim = random_direction(screen_->world().dim(), random);
        maneuver.pace = random.uniform();
      }
      drive(member, maneuver);
    }
  }
  return screen_->conclude(motions_, deadline);
}

/// Half the time the near side of the goal, otherwise anywhere in it.
Vec3 Steering::draw_spot(int node, int member, Random& random) const {
  const Agent& agent = screen_->agent(member);
  const Vec3& goal = agent.robot->goal;
  if (random.chance(0.5)) {
    const double distance = agent.goal_slack * random.uniform();
    return goal + distance * random_direction(screen_->world().dim(), random);
  }
  const Vec3 offset = agent.dynamics().stopping_point(nodes_->state(node, member)) - goal;
  const double reach = agent.goal_slack * random.uniform(0.5, 1);
  return goal + (offset.norm() <= reach ? offset : Vec3(offset * (reach / offset.norm())));
}

bool Steering::finish(int node, Random& random, const Deadline& deadline) {
  for (int member = 0; member < screen_->members(); ++member) {
    spots_[member] = draw_spot(node, member, random);
    const double radius = screen_->agent(member).robot->radius;
    if (!screen_->world().obstacles.sweep_clear(nodes_->position(node, member), spots_[member], radius))
      return false;
  }
  screen_->begin(nodes_->step(node), true);
  for (int member = 0; member < screen_->members(); ++member) {
    if (!park(node, member, random)) return false;
  }
  return screen_->conclude(motions_, deadline);
}

bool Steering::park(int node, int member, Random& random) {
  const Agent& agent = screen_->agent(member);
  const Vec3& spot = spots_[member];
  const double room = agent.goal_slack - (spot - agent.robot->goal).norm();
  const double precision = std::max(std::min(room, agent.goal_slack / 4), 1e-4 * agent.robot->goal_radius);
  Motion& motion = motions_[member];
  const auto arrives_after = [&](int wait) {
    agent.dynamics().begin(nodes_->state(node, member), motion);
    if (wait > 0) agent.dynamics().drive(pause(node, member, wait), motion);
    return agent.dynamics().arrive(spot, precision, motion) &&
           screen_->offer(member, motion, nodes_->limb(node, member).belief);
  };
  if (arrives_after(0)) return true;
  const int free_from = screen_->screen(member).free_from(spot);
  const int early = free_from - nodes_->step(node) - motion.steps();
  if (free_from >= kMaxSteps || (early <= 0 && member == 0)) return false;
  return arrives_after(std::max(early, 0) + 1 + random.below(longest_));
}

}  // namespace ccmrmp
