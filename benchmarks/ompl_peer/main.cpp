// Belief-SST by way of OMPL's control SST. It reads a problem (belief_problem.hpp) and prints JSON.
//
//   ompl_peer SEED ITERATIONS first|all SELECTION_RADIUS PRUNING_RADIUS LONGEST_MOTION < problem
//
// `first` stops at the first plan. `seconds` is the CPU time of the planner's `solve` alone.
#include <ompl/control/PathControl.h>
#include <ompl/control/planners/sst/SST.h>

#include <ctime>
#include <iostream>
#include <limits>
#include <string>

#include "belief_problem.hpp"

namespace peer {
namespace {

oc::SpaceInformationPtr make_space(const Problem& problem, int longest_motion) {
  const auto beliefs = std::make_shared<BeliefSpace>(problem.size, 4 * problem.deviation * problem.deviation);
  const auto controls = std::make_shared<oc::RealVectorControlSpace>(beliefs, 2);
  ob::RealVectorBounds bounds(2);
  bounds.setLow(-problem.max_speed);
  bounds.setHigh(problem.max_speed);
  controls->setBounds(bounds);
  auto space = std::make_shared<oc::SpaceInformation>(beliefs, controls);
  space->setStatePropagator(std::make_shared<Propagator>(space, problem));
  space->setStateValidityChecker(std::make_shared<ChanceChecker>(space, problem));
  space->setPropagationStepSize(problem.dt);
  space->setMinMaxControlDuration(1, longest_motion);
  space->setup();
  return space;
}

ob::ProblemDefinitionPtr make_query(const oc::SpaceInformationPtr& space, const Problem& problem,
                                    bool first) {
  auto query = std::make_shared<ob::ProblemDefinition>(space);
  BeliefState start;
  belief(&start) = {problem.start, problem.deviation * problem.deviation * Matrix2d::Identity(),
                    Matrix2d::Zero(), 0};
  query->addStartState(&start);
  query->setGoal(std::make_shared<ChanceGoal>(space, problem));
  const auto cost = std::make_shared<ArrivalTime>(space);
  cost->setCostThreshold(ob::Cost(first ? std::numeric_limits<double>::infinity() : 0));
  query->setOptimizationObjective(cost);
  return query;
}

void print_positions(const ob::ProblemDefinition& query) {
  if (!query.hasExactSolution()) return;
  auto& path = *query.getSolutionPath()->as<oc::PathControl>();
  path.interpolate();
  const char* separator = "";
  for (const ob::State* state : path.getStates()) {
    std::cout << separator << '[' << belief(state).mean.x() << ',' << belief(state).mean.y() << ']';
    separator = ",";
  }
}

void run(const std::vector<std::string>& arguments) {
  ompl::msg::setLogLevel(ompl::msg::LOG_ERROR);
  ompl::RNG::setSeed(std::stoul(arguments.at(0)) + 1);  // OMPL refuses 0
  const long most = std::stol(arguments.at(1));
  const Problem problem = read_problem(std::cin);
  const auto space = make_space(problem, std::stoi(arguments.at(5)));
  const auto query = make_query(space, problem, arguments.at(2) == "first");
  oc::SST planner(space);
  planner.setSelectionRadius(std::stod(arguments.at(3)));
  planner.setPruningRadius(std::stod(arguments.at(4)));
  planner.setProblemDefinition(query);
  planner.setup();

  long iterations = 0;  // SST asks the condition once an iteration
  const std::clock_t began = std::clock();
  planner.solve(ob::PlannerTerminationCondition([&] { return iterations++ >= most; }));
  const double seconds = static_cast<double>(std::clock() - began) / CLOCKS_PER_SEC;

  std::cout.precision(17);
  std::cout << R"({"seconds":)" << seconds << R"(,"iterations":)" << std::min(iterations, most)
            << R"(,"positions":[)";
  print_positions(*query);
  std::cout << "]}\n";
}

}  // namespace
}  // namespace peer

int main(int count, char** arguments) {
  try {
    peer::run({arguments + 1, arguments + count});
  } catch (const std::exception& error) {
    std::cerr << "ompl_peer: " << error.what() << '\n';
    return 2;
  }
}
