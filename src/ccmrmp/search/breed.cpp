#include "ccmrmp/search/breed.hpp"

#include <algorithm>
#include <cmath>

#include "ccmrmp/risk/normal.hpp"

namespace ccmrmp {

bool has_settled(std::span<const double> before, std::span<const double> after) {
  double size = 0;
  for (const double entry : after) size = std::max(size, std::abs(entry));
  for (std::size_t i = 0; i < before.size(); ++i) {  // entry by entry, since states may differ in scale
    if (!(std::abs(after[i] - before[i]) <= 1e-6 * std::abs(after[i]) + 1e-15 * size)) return false;
  }
  return std::isfinite(size);
}

CovarianceTable::CovarianceTable(const LinearModel& model) : recursion(model) {
  constexpr int kLongestTable = 5000;
  std::vector<double> before(recursion.size());
  std::vector<double> after(recursion.size());
  recursion.start(before.data());
  std::vector<Spread> table = {recursion.spread(before.data())};
  bool settled = false;
  while (!settled && std::ssize(table) < kLongestTable) {
    recursion.advance(before.data(), true, after.data());
    table.push_back(recursion.spread(after.data()));
    settled = has_settled(before, after);
    before.swap(after);
  }
  typical = settled ? table.back() : table[1];
  if (settled) spreads = std::make_shared<const std::vector<Spread>>(std::move(table));
}

Breed::Breed(const Problem& problem, const Robot& robot, const CovarianceTable& covariances, double pace)
    : example(&robot),
      covariances(&covariances),
      recursion(covariances.recursion),
      table(covariances.spreads),
      typical(covariances.typical) {
  const double deviations = std::max(1.0, normal_quantile((1 - problem.p_safe) / 2));
  const double extent = (problem.workspace.high - problem.workspace.low).maxCoeff();
  scale = std::clamp(2 * (robot.radius + deviations * typical.deviation), 1e-4 * extent, extent);
  dynamics = make_dynamics(robot, problem.dt, scale, pace);
}

}  // namespace ccmrmp
