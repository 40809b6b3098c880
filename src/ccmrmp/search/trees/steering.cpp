#include "ccmrmp/search/trees/steering.hpp"

#include <cmath>

namespace ccmrmp {
Vec3 random_direction(int dim, Random& random) {
  for (;;) {
    const Vec3 point{random.uniform(-1, 1), random.uniform(-1, 1), dim == 3 ? random.uniform(-1, 1) : 0.0};
    if (const double length = point.norm(); length <= 1 && length > 0) return point / length;
  }
}

Steering::Steering(GroupValidator& validator, const Nodes& nodes)
    : validator_(&validator),
      nodes_(&nodes),
      motions_(validator.members()),
      edges_(validator.members()),
      spots_(validator.members()) {
  const Workspace& workspace = validator.world().problem.workspace;
  const double extent = (workspace.high - workspace.low).maxCoeff();
  for (int member = 0; member < validator.members(); ++member) {
    const Agent& agent = validator.agent(member);
    const int steps = agent.dynamics().maneuver_steps(std::max(2 * agent.type->scale, extent / 32));
    longest_ = std::clamp(2 * steps, longest_, kMaxSteps / 50);
  }
}

Maneuver Steering::pause(int node, int member, int steps) const {
  const Vec3 facing = validator_->agent(member).dynamics().facing(nodes_->state(node, member));
  return {.kind = Maneuver::Kind::cruise,
          .steps = steps,
          .aim = facing.isZero() ? Vec3::UnitX() : facing,
          .pace = 0};
}

Maneuver Steering::draw(int node, int member, const Vec3& aim, int steps, Random& random) const {
  const Agent& agent = validator_->agent(member);
  const Vec3 rest = agent.dynamics().stopping_point(nodes_->state(node, member));
  const bool at_goal = aim == agent.robot->goal && (rest - aim).norm() < agent.goal_slack / 2;
  const double draw = random.uniform();
  if (draw < kTuning.tree.random_controls)
    return {.kind = Maneuver::Kind::push, .steps = steps, .seed = random.bits()};
  if (draw < kTuning.tree.random_controls + kTuning.tree.pauses || at_goal) return pause(node, member, steps);
  return {.kind = Maneuver::Kind::approach, .steps = steps, .aim = aim};
}

void Steering::drive(int member, const Maneuver& maneuver) {
  const Dynamics& dynamics = validator_->agent(member).dynamics();
  edges_[member].maneuver = maneuver;
  dynamics.begin(nodes_->state(edges_[member].parent, member), motions_[member]);
  dynamics.drive(maneuver, motions_[member]);
}

void Steering::propose(int node, const BeliefPoint& target, Random& random) {
  const int steps = 1 + random.below(longest_);
  for (int member = 0; member < validator_->members(); ++member) {
    edges_[member].parent = node;
    drive(member, draw(node, member, target.aims[member], steps, random));
  }
}

bool Steering::extend(Random& random, const Deadline& deadline) {
  // Without more tries for each member, the chance that all of a large group's parts are good would vanish.
  const int retries = validator_->members() == 1 ? 0 : 3;
  const int node = edges_[0].parent, steps = motions_[0].steps();
  validator_->begin(nodes_->step(node), false);
  for (int member = 0; member < validator_->members(); ++member) {
    for (int left = retries; !validator_->offer(member, motions_[member], nodes_->edge(node, member).belief);
         --left) {
      if (left == 0) return false;
      Maneuver maneuver = pause(node, member, steps);
      if (left > 1) {
        maneuver.aim = random_direction(validator_->world().dim(), random);
        maneuver.pace = random.uniform();
      }
      drive(member, maneuver);
    }
  }
  return validator_->conclude(motions_, deadline);
}

/// Half the time the near side of the goal, otherwise anywhere in it.
Vec3 Steering::draw_spot(int node, int member, Random& random) const {
  const Agent& agent = validator_->agent(member);
  const Vec3& goal = agent.robot->goal;
  if (random.chance(0.5)) {
    const double distance = agent.goal_slack * random.uniform();
    return goal + distance * random_direction(validator_->world().dim(), random);
  }
  const Vec3 offset = agent.dynamics().stopping_point(nodes_->state(node, member)) - goal;
  const double reach = agent.goal_slack * random.uniform(0.5, 1);
  return goal + (offset.norm() <= reach ? offset : Vec3(offset * (reach / offset.norm())));
}

bool Steering::finish(int node, Random& random, const Deadline& deadline) {
  for (int member = 0; member < validator_->members(); ++member) {
    spots_[member] = draw_spot(node, member, random);
    const double radius = validator_->agent(member).robot->radius;
    if (!validator_->world().obstacles.sweep_clear(nodes_->position(node, member), spots_[member], radius))
      return false;
  }
  validator_->begin(nodes_->step(node), true);
  for (int member = 0; member < validator_->members(); ++member) {
    if (!park(node, member, random)) return false;
  }
  return validator_->conclude(motions_, deadline);
}

bool Steering::park(int node, int member, Random& random) {
  const Agent& agent = validator_->agent(member);
  const Vec3& spot = spots_[member];
  const double room = agent.goal_slack - (spot - agent.robot->goal).norm();
  const double precision = std::max(std::min(room, agent.goal_slack / 4), 1e-4 * agent.robot->goal_radius);
  Motion& motion = motions_[member];
  const auto arrives_after = [&](int wait) {
    agent.dynamics().begin(nodes_->state(node, member), motion);
    if (wait > 0) agent.dynamics().drive(pause(node, member, wait), motion);
    return agent.dynamics().arrive(spot, precision, motion) &&
           validator_->offer(member, motion, nodes_->edge(node, member).belief);
  };
  if (arrives_after(0)) return true;
  const int free_from = validator_->validator(member).free_from(spot);
  const int early = free_from - nodes_->step(node) - motion.steps();
  if (free_from >= kMaxSteps || (early <= 0 && member == 0)) return false;
  return arrives_after(std::max(early, 0) + 1 + random.below(longest_));
}

}  // namespace ccmrmp
