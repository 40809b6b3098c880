#include "ccmrmp/risk/budget.hpp"

#include <algorithm>
#include <limits>

#include "ccmrmp/belief/position.hpp"
#include "ccmrmp/geometry/box_grid.hpp"
#include "ccmrmp/risk/first_contact.hpp"

namespace ccmrmp {
namespace {

double reserve_for_misses(const Problem& problem) {
  constexpr double kShare = 0.2;
  const auto may_miss = [&](const Robot& robot) { return may_miss_measurements(problem, robot); };
  if (std::ranges::none_of(problem.robots, may_miss)) return 0;
  return kShare * (1 - std::max(problem.p_safe, problem.p_mission.value_or(0)));
}

/// The highest chance of any robot that it touches something at step 0, which no plan changes.
double start_risk(const Problem& problem, double tolerance) {
  struct Start {
    Vec3 position;
    Spread spread;
    double radius, risk;
  };
  const int dim = problem.workspace.dim, robots = static_cast<int>(problem.robots.size());
  const ObstacleIndex index(problem.workspace);
  ObstacleContact contact(index, tolerance);
  std::vector<Start> starts;
  for (const Robot& robot : problem.robots) {
    Mat3 covariance = Mat3::Zero();
    covariance.topLeftCorner(dim, dim) = robot.model->start_cov.topLeftCorner(dim, dim);
    Start& start =
        starts.emplace_back(Start{position_of(robot.start.data(), dim), {covariance, dim}, robot.radius, 0});
    contact.set_radius(robot.radius);
    start.risk = contact.at_start(start.position, start.spread);
  }
  for (const Traffic& other : problem.traffic)
    starts.push_back({other.positions[0], other.spreads[0], other.radius, 0});
  std::vector<Extent> boxes;
  boxes.reserve(starts.size());
  contact.set_radius(0);
  for (const Start& start : starts) {
    boxes.push_back(
        Extent{start.position, start.position}.grown(start.radius + contact.reach(start.spread.deviation)));
  }
  BoxGrid grid;
  grid.build(boxes);
  grid.for_each_pair([&](int i, int j) {
    Start &a = starts[i], &b = starts[j];
    const double risk =
        start_contact_upper(a.position - b.position, a.spread.cov + b.spread.cov, a.radius + b.radius);
    a.risk += risk;
    b.risk += risk;
  });
  return std::ranges::max_element(starts.begin(), starts.begin() + robots, {}, &Start::risk)->risk;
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
  // If the start alone is too risky, the search still gets enough for a plan, and the certificate says so.
  mission = std::max(whole - start_risk(problem, negligible), 0.05 * whole);
}

}  // namespace ccmrmp
