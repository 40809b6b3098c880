#include <pybind11/stl.h>

#include <map>
#include <string>

#include "bindings.hpp"
#include "ccmrmp/base/invalid_input.hpp"
#include "ccmrmp/certificate/certificate.hpp"
#include "ccmrmp/crowd/congestion.hpp"
#include "ccmrmp/crowd/crowd.hpp"
#include "ccmrmp/search/team.hpp"
#include "team.hpp"

namespace ccmrmp::bindings {
namespace {

template <class Value>
Value named(const py::object& options, const char* option, const std::map<std::string, Value>& values) {
  const auto name = options.attr(option).cast<std::string>();
  const auto found = values.find(name);
  if (found == values.end())
    throw InvalidInput(message("option ", option, " is '", name, "', which is unknown"));
  return found->second;
}

/// Reads the attributes of an `Options`.
SearchOptions search_options(const py::object& options) {
  SearchOptions result;
  result.low_level = named<LowLevelKind>(options, "low_level",
                                         {{"guided", LowLevelKind::guided},
                                          {"sst", LowLevelKind::sst},
                                          {"rrt", LowLevelKind::rrt},
                                          {"est", LowLevelKind::est}});
  result.checker.method = method_named(options.attr("checker").cast<std::string>());
  result.checker.allocation = named<Allocation>(
      options, "allocation",
      {{"pooled", Allocation::pooled}, {"equal", Allocation::equal}, {"adaptive", Allocation::adaptive}});
  result.checker.grid_cells = options.attr("grid_cells").cast<int>();
  result.biases = {options.attr("cloning").cast<double>(), options.attr("distance_weighting").cast<double>(),
                   options.attr("rebranching").cast<double>()};
  result.seed = options.attr("seed").cast<std::uint64_t>();
  result.threads = options.attr("threads").cast<int>();
  result.limits_set_up = true;
  return result;
}

std::unique_ptr<Team> make_team(const Problem& problem, const py::object& options, const Deadline& deadline,
                                int attempt) {
  const SearchOptions chosen = search_options(options).retried(attempt);
  const py::gil_scoped_release unlocked;
  return std::make_unique<Team>(problem, chosen, deadline);
}

/// With the team's obstacle index and threads. `problem` has the team's workspace, and the robots' true
/// limits.
Certificate certify_for(Team& team, const Problem& problem, const Plan& plan, int attempt) {
  return certify(problem, team.world().obstacles, plan, team.pool(), team.deadline(), {.attempt = attempt});
}

}  // namespace

void bind_search(py::module_& module) {
  py::class_<Path, PathPtr>(module, "Path")
      .def_readonly("cost", &Path::cost)
      .def("position", [](const Path& path, int step) {
        const Vec3 at = path.track.position(std::max(step, 0));
        return std::array{at.x(), at.y(), at.z()};
      });
  bind_team<Team, Conflict, Constraint>(module, "")
      .def(py::init(&make_team), py::keep_alive<1, 2>(), py::keep_alive<1, 4>())
      .def("groups", &Team::groups, WithoutGil())
      .def("plan", &Team::plan, WithoutGil())
      .def("certify", &certify_for, WithoutGil())
      .def("allow_work", &Team::allow_work)
      .def("is_out_of_work", &Team::is_out_of_work)
      .def("is_congested",
           [](const Team& team, double least_flowtime) { return is_congested(team.world(), least_flowtime); })
      .def("adopt", [](Team& team, const Crowd& crowd) { return team.adopt(crowd.motions()); }, WithoutGil());
  bind_crowd<Crowd>(module, "")
      .def(py::init([](Team& team) {
             return std::make_unique<Crowd>(team.world(), team.pool(), team.deadline());
           }),
           py::keep_alive<1, 2>())
      .def("improve", &Crowd::improve, WithoutGil())
      .def("take_plan", &Crowd::take_plan)
      .def_property_readonly("is_synchronous", &Crowd::is_synchronous);
}

}  // namespace ccmrmp::bindings
