#include "ccmrmp/risk/start_risk.hpp"

#include "ccmrmp/belief/position.hpp"
#include "ccmrmp/geometry/box_grid.hpp"
#include "ccmrmp/risk/first_contact.hpp"

namespace ccmrmp {

std::vector<double> start_risks(const Problem& problem, double tolerance) {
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
  std::vector<double> risks;
  risks.reserve(robots);
  for (int robot = 0; robot < robots; ++robot) risks.push_back(starts[robot].risk);
  return risks;
}

}  // namespace ccmrmp
