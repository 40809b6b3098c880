#include <pybind11/stl.h>

#include "bindings.hpp"
#include "ccmrmp/certificate/certificate.hpp"
#include "ccmrmp/wheeled/crowd.hpp"
#include "team.hpp"

namespace ccmrmp::bindings {
namespace {

std::unique_ptr<wheeled::Team> make_wheeled_team(const Problem& problem, std::uint64_t seed, int threads,
                                                 const Deadline& deadline) {
  const py::gil_scoped_release unlocked;
  return std::make_unique<wheeled::Team>(problem, seed, threads, deadline);
}

Certificate certify_wheeled(wheeled::Team& team, const Plan& plan, int attempt) {
  const wheeled::World& world = team.planner().world;
  return certify(world.problem, world.obstacles.index(), plan, team.pool(), world.deadline,
                 {.attempt = attempt});
}

std::pair<double, double> safe_goal(wheeled::Team& team, int robot) {
  const wheeled::World::GoalSize& size = team.planner().world.safe_goals.at(robot);
  return {size.radius, size.heading_tolerance};
}

/// The robots that are held up and the place: of one that has no way even alone, or of the first conflict.
py::object hold_up(wheeled::Team& team) {
  if (const auto& blockage = team.blockage())
    return py::make_tuple(std::vector{blockage->robot}, std::array{blockage->place.x, blockage->place.y});
  const std::vector<wheeled::Conflict> conflicts = team.conflicts();
  if (conflicts.empty()) return py::none();
  const wheeled::Conflict& first = conflicts[0];
  return py::make_tuple(std::vector{first.first, first.second}, std::array{first.place.x, first.place.y});
}

}  // namespace

void bind_wheeled(py::module_& module) {
  py::class_<wheeled::Path, wheeled::PathPtr>(module, "WheeledPath")
      .def_readonly("cost", &wheeled::Path::cost);
  bind_team<wheeled::Team, wheeled::Conflict, wheeled::Constraint>(module, "Wheeled")
      .def(py::init(&make_wheeled_team), py::keep_alive<1, 2>(), py::keep_alive<1, 5>())
      .def("plan", &wheeled::Team::plan, WithoutGil())
      .def("certify", &certify_wheeled, WithoutGil())
      .def("least_flowtime", &wheeled::Team::least_flowtime, WithoutGil())
      .def("retry_without", &wheeled::Team::retry_without, WithoutGil())
      .def("allow_work", &wheeled::Team::allow_work)
      .def("is_out_of_work", &wheeled::Team::is_out_of_work)
      .def("adopt_times", &wheeled::Team::adopt_times, WithoutGil())
      .def("safe_goal", &safe_goal)
      .def("hold_up", &hold_up);
  bind_crowd<wheeled::Crowd>(module, "Wheeled")
      .def(py::init<wheeled::Team&>(), py::keep_alive<1, 2>())
      .def("is_congested", &wheeled::Crowd::is_congested);
}

}  // namespace ccmrmp::bindings
