#include "ccmrmp/search/validation/belief_segment.hpp"

namespace ccmrmp {
namespace {

double pair_risk(const World& world, const BeliefSegment& a, const BeliefSegment& b, int step) {
  if (!a.covers(step) || !b.covers(step)) return 0;
  return world.pairs.over_step(a.position(step - 1) - b.position(step - 1),
                               a.position(step) - b.position(step), spreads_over(a, step),
                               spreads_over(b, step), a.radius + b.radius);
}

/// The adaptive share of a pair, rounded down: robots outside the group count as no nearer than the pair.
double least_share(const World& world, const BeliefSegment& mover, const BeliefSegment& other,
                   std::span<const BeliefSegment* const> others, int step) {
  const double distance = (mover.position(step) - other.position(step)).norm();
  const auto outsiders = world.agents.size() + world.problem.traffic.size() - others.size() - 1;
  double sum = (1 + 0.5 * static_cast<double>(outsiders)) / distance;
  for (const BeliefSegment* third : others) {
    if (third == &other) continue;
    const Vec3& there = third->position(std::max(step, third->origin));
    sum += 1 / std::min((there - mover.position(step)).norm(), (there - other.position(step)).norm());
  }
  return 0.9 * world.checker.adaptive_share(distance, sum);
}

}  // namespace

bool safe_together(const World& world, const BeliefSegment& mover,
                   std::span<const BeliefSegment* const> others, double& risk) {
  int last = mover.settled();
  if (mover.parked) {
    for (const BeliefSegment* other : others) last = std::max(last, other->settled());
    ++last;
  }
  const bool adaptive = world.options.checker.allocation == Allocation::adaptive;
  for (int step = mover.origin + 1; step <= last; ++step) {
    double shared = 0;
    for (const BeliefSegment* other : others) {
      const double pair = pair_risk(world, mover, *other, step);
      if (pair == 0) continue;
      if (pair > world.budget.step || (adaptive && pair > least_share(world, mover, *other, others, step))) {
        return false;
      }
      shared += pair;
      double theirs = pair;
      for (const BeliefSegment* third : others)
        theirs += third == other ? 0 : pair_risk(world, *other, *third, step);
      // A risk that is over the budget already is a conflict with an outsider, which the validator has
      // counted.
      if (other->step_risk(step) <= world.budget.step && other->step_risk(step) + theirs > world.budget.step)
        return false;
    }
    if (mover.step_risk(step) <= world.budget.step && mover.step_risk(step) + shared > world.budget.step)
      return false;
    risk += shared;
  }
  return true;
}

}  // namespace ccmrmp
