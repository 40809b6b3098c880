#include <pybind11/stl.h>

#include <memory>
#include <optional>

#include "arrays.hpp"
#include "ccmrmp/belief/validate.hpp"
#include "ccmrmp/geometry/workspace.hpp"

namespace ccmrmp::bindings {
namespace {

GridMap make_map(const Array<std::uint8_t>& blocked, double resolution, const Floats& origin) {
  require_axes("the map", blocked, 2);
  return {.columns = static_cast<int>(blocked.shape(1)),
          .rows = static_cast<int>(blocked.shape(0)),
          .resolution = resolution,
          .origin = to_point("origin", origin),
          .blocked = {blocked.data(), blocked.data() + blocked.size()}};
}

Workspace make_workspace(const Floats& low, const Floats& high, bool walls, std::vector<Shape> obstacles,
                         std::optional<GridMap> map) {
  Workspace workspace{.dim = coordinates("min", low, 1),
                      .low = to_point("min", low),
                      .high = to_point("max", high),
                      .walls = walls,
                      .obstacles = std::move(obstacles),
                      .map = std::move(map)};
  validate(workspace);
  return workspace;
}

}  // namespace

void bind_geometry(py::module_& module) {
  py::class_<Box>(module, "Box").def(py::init([](const Floats& center, const Floats& size) {
    return Box{to_point("center", center), to_point("size", size) / 2};
  }));
  py::class_<Sphere>(module, "Sphere").def(py::init([](const Floats& center, double radius) {
    return Sphere{to_point("center", center), radius};
  }));
  py::class_<Polygon>(module, "Polygon").def(py::init([](const Floats& vertices) {
    return Polygon{to_points("vertices", vertices)};
  }));
  py::class_<GridMap>(module, "GridMap").def(py::init(&make_map));
  py::class_<Workspace>(module, "Workspace").def(py::init(&make_workspace));
}

}  // namespace ccmrmp::bindings
