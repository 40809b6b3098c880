#include "bindings.hpp"

PYBIND11_MODULE(_core, module) {
  using namespace ccmrmp::bindings;
  module.doc() = "The compiled core of ccmrmp_fast. Private: it may change in any release.";
  bind_base(module);
  bind_geometry(module);
  bind_belief(module);
  bind_certificate(module);
  bind_execution(module);
  bind_kd_tree(module);
  bind_trees(module);
  bind_risk(module);
  bind_feasibility(module);
  bind_search(module);
  bind_legged(module);
  bind_wheeled(module);
  bind_fleet(module);
}
