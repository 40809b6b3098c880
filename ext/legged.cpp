#include <pybind11/eigen.h>
#include <pybind11/stl.h>

#include <limits>
#include <optional>

#include "arrays.hpp"
#include "bindings.hpp"
#include "ccmrmp/legged/certificate.hpp"
#include "ccmrmp/legged/mesh.hpp"
#include "ccmrmp/legged/team.hpp"
#include "team.hpp"

namespace ccmrmp::bindings {
namespace {

using legged::Primitive;
using legged::Vec2;

/// A primitive's row: phase, duration, first state, last state, force.
constexpr int kPrimitiveColumns = 17;

legged::Terrain to_terrain(const Floats& heights, double resolution, const Floats& origin) {
  require_axes("heights", heights, 2);
  return {Eigen::Map<const legged::Layer>(heights.data(), heights.shape(0), heights.shape(1)), resolution,
          to_point("origin", origin).head<2>()};
}

legged::Quadruped to_quadruped(const py::handle& robot) {
  const auto number = [&](const char* key) { return robot.attr(key).cast<double>(); };
  const auto place = [&](const char* key) {
    return Vec2(to_point(key, robot.attr(key).cast<Floats>()).head<2>());
  };
  const auto heading = robot.attr("heading").cast<std::optional<double>>();
  return {robot.attr("name").cast<std::string>(),
          place("start"),
          place("goal"),
          number("goal_radius"),
          {number("mass"), number("nominal_height"), number("length"), number("width"), number("height"),
           number("gravity"), number("friction"), number("peak_force"), number("nominal_speed"),
           number("max_speed"), number("min_clearance"), number("max_reach"),
           heading ? number("max_turn_rate") : std::numeric_limits<double>::infinity()},
          heading};
}

legged::Problem make_problem(const Floats& heights, double resolution, const Floats& origin,
                             const py::iterable& robots, double separation) {
  legged::Problem problem{to_terrain(heights, resolution, origin), {}, separation};
  for (const py::handle& robot : robots) problem.robots.push_back(to_quadruped(robot));
  const py::gil_scoped_release released;
  validate(problem);
  return problem;
}

/// A matrix with a row for each item.
template <int kColumns, class Item, class Fill>
Floats rows_of(const std::vector<Item>& items, const Fill& fill) {
  Floats rows({std::ssize(items), py::ssize_t{kColumns}});
  double* out = rows.mutable_data();
  for (const Item& item : items) {
    Eigen::Map<Eigen::Matrix<double, kColumns, 1>> row(out);
    fill(item, row);
    out += kColumns;
  }
  return rows;
}

Floats from_primitives(const std::vector<Primitive>& primitives) {
  return rows_of<kPrimitiveColumns>(primitives, [](const Primitive& p, auto& row) {
    row << static_cast<double>(p.phase), p.duration, p.from.p, p.from.v, p.to.p, p.to.v, p.force;
  });
}

std::vector<Primitive> to_primitives(const Floats& rows) {
  require_axes("primitives", rows, 2);
  if (rows.shape(1) != kPrimitiveColumns) {
    throw InvalidInput(message("primitives has ", rows.shape(1), " columns, but needs ", kPrimitiveColumns));
  }
  std::vector<Primitive> primitives;
  for (py::ssize_t i = 0; i < rows.shape(0); ++i) {
    const double* row = rows.data(i, 0);
    if (row[0] != 0 && row[0] != 1 && row[0] != 2 && row[0] != 3) {
      throw InvalidInput(
          message("primitive ", i, " has the phase ", row[0], ", but it must be 0, 1, 2 or 3"));
    }
    primitives.push_back({static_cast<legged::Phase>(static_cast<int>(row[0])),
                          row[1],
                          {Vec3(row + 2), Vec3(row + 5)},
                          {Vec3(row + 8), Vec3(row + 11)},
                          Vec3(row + 14)});
  }
  return primitives;
}

py::dict from_trajectory(const legged::Trajectory& trajectory) {
  std::vector<std::int64_t> phases;
  phases.reserve(trajectory.poses.size());
  for (const legged::Pose& pose : trajectory.poses) phases.push_back(static_cast<std::int64_t>(pose.phase));
  py::dict arrays;
  arrays["states"] = rows_of<6>(
      trajectory.poses, [](const legged::Pose& pose, auto& row) { row << pose.state.p, pose.state.v; });
  arrays["phases"] = from_list(phases);
  arrays["yaw"] = from_list(trajectory.yaw);
  arrays["pitch"] = from_list(trajectory.pitch);
  arrays["forces"] = rows_of<3>(trajectory.forces, [](const Vec3& force, auto& row) { row = force; });
  return arrays;
}

legged::Certificate certify_rows(const legged::Problem& problem, const std::vector<Floats>& rows,
                                 const Deadline& deadline) {
  std::vector<std::vector<Primitive>> primitives;
  primitives.reserve(rows.size());
  for (const Floats& robot : rows) primitives.push_back(to_primitives(robot));
  const py::gil_scoped_release released;
  return certify(problem, primitives, deadline);
}

/// For each point: H, H̃, the traversability, and the slope along x and y of the plane whose normal is n.
Floats layers_at(const Floats& heights, double resolution, const Floats& origin, const Floats& points) {
  const legged::Terrain terrain = to_terrain(heights, resolution, origin);
  validate(terrain);
  const legged::Ground ground(terrain);
  return rows_of<5>(to_points("points", points), [&](const Vec3& point, auto& row) {
    const auto spot = ground.at(point.head<2>());
    row << spot.height(), spot.smooth(), spot.traversability(), spot.rise();
  });
}

void bind_team(py::module_& module) {
  using namespace legged;
  py::class_<Path, PathPointer>(module, "LeggedPath")
      .def_readonly("cost", &Path::length)
      .def_property_readonly("primitives",
                             [](const Path& path) { return from_primitives(primitives_of(path.route)); });
  py::class_<Obstruction>(module, "LeggedObstruction")
      .def_readonly("reason", &Obstruction::reason)
      .def_readonly("robots", &Obstruction::robots)
      .def_property_readonly(
          "place", [](const Obstruction& found) { return std::vector{found.place.x(), found.place.y()}; });
  bindings::bind_team<Team, Conflict, Constraint>(module, "Legged")
      .def(py::init<const legged::Problem&, std::uint64_t, std::uint64_t, const Deadline&>(),
           py::keep_alive<1, 2>(), py::keep_alive<1, 5>())
      .def("obstruction", &Team::obstruction, WithoutGil())
      .def("barrier", &Team::barrier);
}

}  // namespace

void bind_legged(py::module_& module) {
  module.def(
      "rasterise",
      [](const legged::Vertices& vertices, const legged::Triangles& triangles, double resolution,
         double most_samples, const Deadline& deadline) {
        auto terrain = legged::rasterise(vertices, triangles, resolution, most_samples, deadline);
        return std::pair(std::move(terrain.heights), terrain.origin);
      },
      WithoutGil());
  module.def("terrain_layers", &layers_at);
  py::class_<legged::Problem>(module, "LeggedProblem").def(py::init(&make_problem));
  py::class_<legged::Certificate>(module, "LeggedCertificate")
      .def(py::init(&certify_rows))
      .def_readonly("faults", &legged::Certificate::faults)
      .def_readonly("min_separation", &legged::Certificate::min_separation)
      .def_readonly("min_clearance", &legged::Certificate::min_clearance)
      .def_readonly("max_speed", &legged::Certificate::max_speed)
      .def("__len__", [](const legged::Certificate& certificate) { return certificate.trajectories.size(); })
      .def("trajectory", [](const legged::Certificate& certificate, std::size_t robot) {
        return from_trajectory(certificate.trajectories.at(robot));
      });
  bind_team(module);
}

}  // namespace ccmrmp::bindings
