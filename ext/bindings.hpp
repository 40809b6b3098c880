// The parts of the `_core` module, one for each folder of the core.
#pragma once

#include <pybind11/pybind11.h>

namespace ccmrmp::bindings {

namespace py = pybind11;

/// Lets other Python threads run during a call. `Deadline` takes the GIL back to look for Ctrl-C.
using WithoutGil = py::call_guard<py::gil_scoped_release>;

void bind_base(py::module_& module);
void bind_geometry(py::module_& module);
void bind_belief(py::module_& module);
void bind_certificate(py::module_& module);
void bind_execution(py::module_& module);
void bind_kd_tree(py::module_& module);
void bind_trees(py::module_& module);
void bind_risk(py::module_& module);
void bind_feasibility(py::module_& module);
void bind_search(py::module_& module);
void bind_legged(py::module_& module);
void bind_wheeled(py::module_& module);
void bind_fleet(py::module_& module);

}  // namespace ccmrmp::bindings
