#include <pybind11/stl.h>

#include <memory>
#include <optional>

#include "arrays.hpp"
#include "ccmrmp/belief/validate.hpp"
#include "ccmrmp/geometry/obstacle_index.hpp"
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

Floats clearance(const Workspace& workspace, const Floats& array, double limit) {
  const std::vector<Vec3> points = to_points("points", array);
  if (array.shape(1) != workspace.dim || !std::ranges::all_of(points, bounded<Vec3>) || !(limit >= 0)) {
    throw InvalidInput(
        message("clearance needs finite ", workspace.dim, "D points and a limit of 0 or more"));
  }
  std::vector<double> distances;
  {
    const py::gil_scoped_release released;
    const ObstacleIndex index(workspace);
    for (const Vec3& point : points) distances.push_back(index.clearance(point, limit));
  }
  return from_list(distances);
}

/// The summed length of polylines, each given as rows of coordinates.
double path_length(const std::vector<py::array_t<double>>& paths) {
  double length = 0;
  for (const py::array_t<double>& path : paths) {
    const auto at = path.unchecked<2>();
    for (py::ssize_t row = 1; row < at.shape(0); ++row) {
      double squared = 0;
      for (py::ssize_t axis = 0; axis < at.shape(1); ++axis) {
        const double move = at(row, axis) - at(row - 1, axis);
        squared += move * move;
      }
      length += std::sqrt(squared);
    }
  }
  return length;
}

}  // namespace

void bind_geometry(py::module_& module) {
  module.def("path_length", &path_length);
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
  py::class_<Workspace>(module, "Workspace").def(py::init(&make_workspace)).def("clearance", &clearance);
}

}  // namespace ccmrmp::bindings
