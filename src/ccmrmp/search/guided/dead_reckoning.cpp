#include "ccmrmp/search/guided/dead_reckoning.hpp"

#include <cmath>

#include "ccmrmp/risk/normal.hpp"

namespace ccmrmp {

DeadReckoning::DeadReckoning(const World& world, const Agent& agent)
    : most_(std::pow(0.92 * agent.robot->goal_radius / ball_quantile(0.9 * world.budget.step, world.dim()),
                     2)) {
  constexpr int kWarmUp = 50, kLongest = 3000;
  const Recursion& recursion = agent.type->recursion;
  const bool has_fixes = !agent.robot->sensing || !agent.robot->sensing->empty();
  const auto& radio = world.problem.cooperation;
  std::vector<double> covariance(recursion.size());
  recursion.start(covariance.data());
  for (int step = 0; step < kWarmUp && (has_fixes || radio); ++step) {
    if (has_fixes) {
      recursion.advance(covariance.data(), true, covariance.data());
    } else {
      const double noise = 1.5 * (radio->deviation * radio->deviation + agent.type->typical.variance);
      recursion.advance_with_position(covariance.data(), noise, covariance.data());
    }
  }
  for (int step = 0; step < kLongest; ++step) {
    recursion.advance(covariance.data(), false, covariance.data());
    const double variance = recursion.spread(covariance.data()).variance;
    if (variance > most_ || (step % 64 == 63 && world.is_out_of_time())) return;
    variances_.push_back(std::max(variance, variances_.empty() ? 0 : variances_.back()));
  }
  unlimited_ = true;
}

int DeadReckoning::steps(const Spread& spread) const {
  if (unlimited_) return spread.variance <= most_ ? kNever : 0;
  return static_cast<int>(variances_.end() - std::ranges::upper_bound(variances_, spread.variance));
}

}  // namespace ccmrmp
