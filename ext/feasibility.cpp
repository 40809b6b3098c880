#include <pybind11/stl.h>

#include <numeric>

#include "bindings.hpp"
#include "ccmrmp/feasibility/lower_bound.hpp"
#include "ccmrmp/feasibility/no_plan.hpp"
#include "ccmrmp/feasibility/open_way.hpp"

namespace ccmrmp::bindings {
namespace {

/// The exception's arguments are the reason, the robots and the place.
void raise_no_plan(const char* name, const NoPlan& error) {
  const py::tuple place = py::make_tuple(error.place.x(), error.place.y(), error.place.z());
  const py::object type = py::module_::import("ccmrmp_fast._core").attr(name);
  PyErr_SetObject(type.ptr(), py::make_tuple(error.what(), error.robots, place).ptr());
}

double least_flowtime(const Problem& problem, const Deadline& deadline) {
  const std::vector<int> steps = least_arrival_steps(problem, deadline);
  return problem.dt * std::accumulate(steps.begin(), steps.end(), 0.0);
}

void require_open_ways(const Problem& problem, const Deadline& deadline) {
  const ObstacleIndex obstacles(problem.workspace);
  for (int robot = 0; robot < std::ssize(problem.robots); ++robot)
    require_open_way(problem, obstacles, robot, deadline);
}

}  // namespace

void bind_feasibility(py::module_& module) {
  const py::exception<NoPlan> no_plan(module, "NoPlan");
  const py::exception<Infeasible> infeasible(module, "Infeasible", no_plan);
  py::register_exception_translator(
      [](std::exception_ptr thrown) {  // NOLINT(performance-unnecessary-value-param)
        try {
          if (thrown) std::rethrow_exception(thrown);
        } catch (const Infeasible& error) {
          raise_no_plan("Infeasible", error);
        } catch (const NoPlan& error) {
          raise_no_plan("NoPlan", error);
        }
      });
  module.def("least_flowtime", &least_flowtime, WithoutGil());
  module.def("require_open_ways", &require_open_ways, WithoutGil());
}

}  // namespace ccmrmp::bindings
