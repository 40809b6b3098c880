// Two noisy robots swap sides around a pillar: beliefs, checkers, planning and the certificate, without
// Python.
#include <ccmrmp/belief/recursion.hpp>
#include <ccmrmp/belief/validate.hpp>
#include <ccmrmp/risk/certificate.hpp>
#include <ccmrmp/risk/checker.hpp>
#include <ccmrmp/search/team.hpp>
#include <exception>
#include <iostream>
#include <memory>
#include <string>
#include <vector>

namespace {

using ccmrmp::Vec3;

ccmrmp::Problem make_problem() {
  ccmrmp::Problem problem;
  problem.workspace.high = {8, 8, 0};
  problem.workspace.obstacles.emplace_back(ccmrmp::Box{.center = {4, 4, 0}, .half = {0.5, 0.5, 0}});
  const auto model = std::make_shared<const ccmrmp::LinearModel>(ccmrmp::single_integrator(2, problem.dt));
  for (const double x : {1.0, 7.0}) {
    ccmrmp::Robot& robot = problem.robots.emplace_back();
    robot.name = x < 4 ? "west" : "east";
    robot.model = model;
    robot.start = Eigen::Vector2d(x, 4);
    robot.goal = {8 - x, 4, 0};
  }
  ccmrmp::validate(problem);
  return problem;
}

void print_risks(const ccmrmp::Problem& problem) {
  const ccmrmp::Robot& robot = problem.robots[0];
  const ccmrmp::Recursion recursion(*robot.model);
  std::vector<double> belief(recursion.size());
  recursion.start(belief.data());
  for (int step = 0; step < 20; ++step) recursion.advance(belief.data(), /*fix=*/true, belief.data());
  const ccmrmp::Spread spread = recursion.spread(belief.data());

  const ccmrmp::ObstacleIndex index(problem.workspace);
  const ccmrmp::Checker checker(problem, index, {}, /*tolerance=*/1e-9);
  std::cout << "deviation after 20 steps: " << spread.deviation << " m\n"
            << "risk 0.8 m from a robot: " << checker.pair(Vec3(0.8, 0, 0), spread, spread, 2 * robot.radius)
            << '\n'
            << "risk 0.5 m from the pillar: " << checker.obstacles(Vec3(3, 4, 0), spread, robot.radius)
            << '\n';
}

bool plan_and_certify(const ccmrmp::Problem& problem) {
  const ccmrmp::Deadline deadline(/*seconds=*/10);
  ccmrmp::Team team(problem, {}, deadline);
  if (!team.fit(team.groups(), /*effort=*/1).empty()) {
    std::cout << "no plan in this order of robots\n";
    return false;
  }
  const ccmrmp::Certificate certificate = ccmrmp::certify(problem, team.plan(team.paths()));
  for (const std::string& fault : certificate.faults) std::cout << fault << '\n';
  std::cout << (certificate.holds ? "certified" : "not certified") << ": risk at most "
            << certificate.max_risk << " at any step\n";
  return certificate.holds;
}

}  // namespace

int main() try {
  const ccmrmp::Problem problem = make_problem();
  print_risks(problem);
  return plan_and_certify(problem) ? 0 : 1;
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 2;
}
