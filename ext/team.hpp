#pragma once

#include <pybind11/stl.h>

#include <string>

#include "bindings.hpp"

namespace ccmrmp::bindings {

/// Binds what the `Team` protocol of the coordination loops asks for, under names that begin with `prefix`.
template <class AnyTeam, class AnyConflict, class AnyConstraint>
py::class_<AnyTeam> bind_team(py::module_& module, const std::string& prefix) {
  using AnySearch = typename AnyTeam::Search;
  py::class_<AnyConflict>(module, (prefix + "Conflict").c_str())
      .def_readonly("first", &AnyConflict::first)
      .def_readonly("second", &AnyConflict::second)
      .def_readonly("begin", &AnyConflict::begin)
      .def_readonly("end", &AnyConflict::end);
  const py::class_<AnyConstraint> constraint(module, (prefix + "Constraint").c_str());
  py::class_<AnySearch>(module, (prefix + "Search").c_str()).def("run", &AnySearch::run, WithoutGil());
  return py::class_<AnyTeam>(module, (prefix + "Team").c_str())
      .def("__len__", &AnyTeam::size)
      .def("paths", &AnyTeam::paths)
      .def("assign", &AnyTeam::assign)
      .def("search", &AnyTeam::search, py::keep_alive<0, 1>())
      .def("fit", &AnyTeam::fit, WithoutGil())
      .def("conflicts", &AnyTeam::conflicts, WithoutGil())
      .def("constrain", &AnyTeam::constrain)
      .def("lower_bounds", &AnyTeam::lower_bounds);
}

/// Likewise for the attempts of the `Crowd` protocol.
template <class AnyCrowd>
py::class_<AnyCrowd> bind_crowd(py::module_& module, const std::string& prefix) {
  return py::class_<AnyCrowd>(module, (prefix + "Crowd").c_str())
      .def("attempt", &AnyCrowd::attempt, WithoutGil())
      .def_property_readonly("held_up_by", [](const AnyCrowd& crowd) { return crowd.obstacle().robots; })
      .def_property_readonly("cause", [](const AnyCrowd& crowd) { return crowd.obstacle().cause; })
      .def_property_readonly("has_given_up", [](const AnyCrowd& crowd) { return crowd.obstacle().is_final; });
}

}  // namespace ccmrmp::bindings
