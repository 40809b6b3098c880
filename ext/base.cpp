#include <memory>

#include "bindings.hpp"
#include "ccmrmp/base/deadline.hpp"
#include "ccmrmp/base/invalid_input.hpp"
#include "ccmrmp/simd/dispatch.hpp"

namespace ccmrmp::bindings {
namespace {

/// A deadline that raises what Python's signal handlers raise, and calls `heartbeat` now and then.
std::unique_ptr<Deadline> make_deadline(double seconds, const py::object& heartbeat) {
  return std::make_unique<Deadline>(seconds, [heartbeat] {
    const py::gil_scoped_acquire gil;
    if (PyErr_CheckSignals() != 0) throw py::error_already_set();
    if (!heartbeat.is_none()) heartbeat();
  });
}

}  // namespace

void bind_base(py::module_& module) {
  const auto error = py::register_exception<InvalidInput>(module, "ProblemError", PyExc_ValueError);
  error.attr("__module__") = "ccmrmp_fast";
  error.attr("__doc__") = "Bad input. The message names the place, the value and the rule.";

  py::register_exception<OutOfTime>(module, "OutOfTime");
  py::class_<Deadline>(module, "Deadline")
      .def(py::init(&make_deadline), py::arg("seconds"), py::arg("heartbeat") = py::none())
      .def("expired", &Deadline::expired)
      .def("cancel", &Deadline::cancel)
      .def("reset", &Deadline::reset)
      .def_property_readonly("cancelled", &Deadline::cancelled)
      .def_property_readonly("limit", &Deadline::limit)
      .def_property_readonly("elapsed", &Deadline::elapsed);

  module.def("instruction_set", [] { return simd::name(simd::active()); });
  module.def("use_instruction_set", [](const std::string& name) { simd::use(name); });
}

}  // namespace ccmrmp::bindings
