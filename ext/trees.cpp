// One belief tree by itself, for its tests and benchmarks. Every call keeps the GIL, which guards the tree.
#include <pybind11/stl.h>

#include <numeric>

#include "arrays.hpp"
#include "ccmrmp/search/team.hpp"
#include "ccmrmp/search/trees/belief_tree.hpp"
#include "ccmrmp/search/trees/wasserstein.hpp"

namespace ccmrmp::bindings {
namespace {

LowLevelKind rule_named(const std::string& name) {
  if (name == "sst") return LowLevelKind::sst;
  if (name == "rrt") return LowLevelKind::rrt;
  if (name == "est") return LowLevelKind::est;
  throw InvalidInput(message("the rule is '", name, "'; it must be sst, rrt or est"));
}

/// A tree for all of a problem's robots, with what it borrows.
struct LoneTree {
  LoneTree(const Problem& problem, const std::string& rule, std::uint64_t seed)
      : world(problem, {}),
        reservations(make_reservations(world)),
        starts(world),
        request(everyone(seed)),
        tree(request, rule_named(rule)) {
    tree.tolerate(Tolerance::clear);
  }

  [[nodiscard]] Request everyone(std::uint64_t seed) const {
    std::vector<int> group(world.agents.size());
    std::iota(group.begin(), group.end(), 0);
    return {&world, &reservations, &starts, group, {}, true, 0, seed};
  }

  void grow(long iterations, const Deadline& deadline) {
    for (long i = 0; i < iterations && (i % 64 != 0 || !deadline.expired()); ++i) tree.iterate(deadline);
  }

  std::optional<Plan> plan() {
    const auto paths = tree.paths(Deadline());
    return paths ? std::optional(assemble(world.problem, *paths)) : std::nullopt;
  }

  World world;
  ReservationTable reservations;
  StartZones starts;
  Request request;
  BeliefTree tree;
};

Mat3 to_covariance(const Floats& array) {
  const int dim = coordinates("a covariance", array, 2);
  if (array.shape(0) != dim) throw InvalidInput("a covariance must be square");
  Mat3 covariance = Mat3::Zero();
  covariance.topLeftCorner(dim, dim) = to_matrix("a covariance", array);
  return covariance;
}

}  // namespace

void bind_trees(py::module_& module) {
  py::class_<LoneTree>(module, "BeliefTree")
      .def(py::init<const Problem&, const std::string&, std::uint64_t>(), py::keep_alive<1, 2>())
      .def("grow", &LoneTree::grow)
      .def("plan", &LoneTree::plan)
      .def_property_readonly("cost", [](const LoneTree& lone) { return lone.tree.branch_cost().cost; })
      .def_property_readonly("iterations", [](const LoneTree& lone) { return lone.tree.iterations(); })
      .def_property_readonly("active_nodes", [](const LoneTree& lone) { return lone.tree.active_nodes(); });
  module.def("wasserstein_squared", [](const Floats& p, const Floats& q) {
    return wasserstein_squared(to_covariance(p), to_covariance(q));
  });
}

}  // namespace ccmrmp::bindings
