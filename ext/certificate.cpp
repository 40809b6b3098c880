#include "ccmrmp/certificate/certificate.hpp"

#include <pybind11/stl.h>

#include "arrays.hpp"
#include "ccmrmp/certificate/binomial.hpp"

namespace ccmrmp::bindings {
namespace {

Certificate certify_with_threads(const Problem& problem, const Plan& plan, int threads,
                                 const Deadline& deadline, int attempt, double confidence) {
  ThreadPool pool(threads);
  return certify(problem, ObstacleIndex(problem.workspace), plan, pool, deadline, {attempt, confidence});
}

/// The fields of the public Certificate, in order.
py::tuple fields(const Certificate& c) {
  const py::tuple faults = py::cast(c.faults);
  if (c.worst_robot < 0)
    return py::make_tuple(c.holds, c.max_risk, c.min_goal_probability, c.mission_risk, faults);
  return py::make_tuple(c.holds, c.max_risk, c.min_goal_probability, c.mission_risk, faults, c.worst_robot,
                        c.worst_step < 0 ? py::none() : py::object(py::int_(c.worst_step)),
                        from_list(c.risk_by_step), from_list(c.max_risk_by_robot),
                        from_list(c.mission_risk_by_robot), from_list(c.goal_probability_by_robot));
}

/// The last fields of the public Certificate.
py::tuple proof(const Certificate& c) {
  return py::make_tuple(c.statistical ? "statistical" : "analytic", c.confidence, c.runs, c.attempt);
}

/// For each robot, its position covariances at steps 0 to T. Robots that share a table share an array.
py::list covariances(const Certificate& certificate, const Problem& problem) {
  const py::ssize_t dim = problem.workspace.dim, steps = std::ssize(certificate.risk_by_step);
  std::vector<Floats> arrays;
  for (const std::vector<Spread>& table : certificate.spread_tables) {
    double* to = arrays.emplace_back(Floats({steps, dim, dim})).mutable_data();
    for (py::ssize_t step = 0; step < steps; ++step) {
      to = write_covariance(table[std::min(step, std::ssize(table) - 1)].cov, dim, to);
    }
    arrays.back().attr("setflags")(false);
  }
  py::list result;
  for (const int table : certificate.table_of_robot) result.append(arrays[table]);
  return result;
}

}  // namespace

void bind_certificate(py::module_& module) {
  py::class_<Certificate>(module, "Certificate")
      .def("fields", &fields)
      .def("proof", &proof)
      .def("covariances", &covariances)
      .def_readonly("failed_robots", &Certificate::failed_robots)
      .def_readonly("worst_step_by_robot", &Certificate::worst_step_by_robot)
      .def_readonly("out_of_time", &Certificate::out_of_time);
  module.def("certify", &certify_with_threads, WithoutGil(), py::arg("problem"), py::arg("plan"),
             py::arg("threads"), py::arg("deadline"), py::arg("attempt") = 0,
             py::arg("confidence") = ProofOptions().confidence);
  module.def("clopper_pearson_upper", &clopper_pearson_upper);
}

}  // namespace ccmrmp::bindings
