#include <pybind11/eigen.h>

#include "bindings.hpp"
#include "ccmrmp/legged/mesh.hpp"

namespace ccmrmp::bindings {

void bind_legged(py::module_& module) {
  using namespace legged;
  module.def(
      "rasterise",
      [](const Vertices& vertices, const Triangles& triangles, double resolution, double most_samples,
         const Deadline& deadline) {
        Terrain terrain = rasterise(vertices, triangles, resolution, most_samples, deadline);
        return std::pair(std::move(terrain.heights), terrain.origin);
      },
      WithoutGil());
}

}  // namespace ccmrmp::bindings
