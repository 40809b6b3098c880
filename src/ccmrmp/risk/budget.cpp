#include "ccmrmp/risk/budget.hpp"

#include <algorithm>
#include <limits>

#include "ccmrmp/risk/start_risk.hpp"

namespace ccmrmp {
namespace {

double reserve_for_misses(const Problem& problem) {
  constexpr double kShare = 0.3;
  const auto may_miss = [&](const Robot& robot) { return may_miss_measurements(problem, robot); };
  if (std::ranges::none_of(problem.robots, may_miss)) return 0;
  return kShare * (1 - std::max(problem.p_safe, problem.p_mission.value_or(0)));
}

}  // namespace

Budget::Budget(const Problem& problem, double margin)
    : missed(reserve_for_misses(problem)),
      step((1 - problem.p_safe) * (1 - margin) - missed),
      mission(std::numeric_limits<double>::infinity()),
      negligible(6e-2 * margin * step) {
  if (!problem.p_mission) return;
  const double whole = (1 - *problem.p_mission) * (1 - 2 * margin) - missed;
  negligible = std::min(negligible, 2e-6 * whole);
  mission = whole - std::ranges::max(start_risks(problem, negligible));
}

}  // namespace ccmrmp
