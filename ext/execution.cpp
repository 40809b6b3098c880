#include <pybind11/stl.h>

#include "arrays.hpp"
#include "ccmrmp/execution/executor.hpp"
#include "ccmrmp/execution/simulation.hpp"

namespace ccmrmp::bindings {
namespace {

Floats from_vector(const Eigen::VectorXd& vector) { return Floats(vector.size(), vector.data()); }

py::dict simulate_with_threads(const Problem& problem, const Plan& plan, int runs, std::uint64_t seed,
                               int keep, int threads, const Deadline& deadline) {
  Simulation result;
  {
    const py::gil_scoped_release released;
    ThreadPool pool(threads);
    result = simulate(problem, plan, {.runs = runs, .seed = seed, .keep = keep}, pool, deadline);
  }
  py::list demand;
  for (const std::vector<double>& inputs : result.demand_by_robot) demand.append(from_list(inputs));
  using py::literals::operator""_a;
  return py::dict("saturation_rate"_a = result.saturation_rate, "missed_rate"_a = result.missed_rate,
                  "collision_rate_by_step"_a = from_list(result.collision_rate_by_step),
                  "step_collision_rate_by_robot"_a = from_list(result.step_collision_rate_by_robot),
                  "mission_collision_rate_by_robot"_a = from_list(result.mission_collision_rate_by_robot),
                  "goal_rate_by_robot"_a = from_list(result.goal_rate_by_robot),
                  "samples"_a = from_list(result.samples), "headings"_a = from_list(result.headings),
                  "demand_by_robot"_a = py::tuple(demand));
}

/// `plan` holds that one robot's trajectory.
Executor make_executor(const Problem& problem, int robot, const Plan& plan, double most_turn_rate) {
  return {problem.robots.at(robot), plan.robots.at(0), problem.dt, most_turn_rate};
}

void advance(Executor& executor, const std::optional<Floats>& measurement, std::optional<double> heading) {
  executor.advance(measurement ? std::optional(to_vector("the measurement", *measurement)) : std::nullopt,
                   heading);
}

}  // namespace

void bind_execution(py::module_& module) {
  module.def("simulate", &simulate_with_threads);
  py::class_<Executor>(module, "Executor")
      .def(py::init(&make_executor))
      .def("advance", &advance)
      .def("step", &Executor::step)
      .def("heading", &Executor::heading)
      .def("command", [](const Executor& executor) { return from_vector(executor.command()); })
      .def("mean", [](const Executor& executor) { return from_vector(executor.mean()); })
      .def("covariance", [](const Executor& executor) { return from_matrix(executor.covariance()); })
      .def("admissible_state",
           [](const Executor& executor) { return from_vector(executor.admissible_state()); });
}

}  // namespace ccmrmp::bindings
