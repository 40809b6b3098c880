#include "ccmrmp/fleet/fleet.hpp"

#include <pybind11/stl.h>

#include "arrays.hpp"
#include "ccmrmp/fleet/contacts.hpp"
#include "ccmrmp/fleet/team_executor.hpp"

namespace ccmrmp::bindings {
namespace {

using fleet::Fleet, fleet::TeamExecutor;

/// The first `sizes` numbers of each row. Python has checked them against what the sensors measure.
std::vector<fleet::Reading> to_readings(const Floats& rows, const Array<int>& sizes) {
  require_axes("the readings", rows, 2);
  std::vector<fleet::Reading> readings;
  readings.reserve(rows.shape(0));
  for (py::ssize_t row = 0; row < rows.shape(0); ++row)
    readings.emplace_back(rows.data() + row * rows.shape(1), sizes.at(row));
  return readings;
}

/// A row for each robot, padded with zeros to `width`.
template <class Team>
Floats team_commands(const Team& team, int robots, int width) {
  Floats rows({robots, width});
  std::fill_n(rows.mutable_data(), rows.size(), 0.0);
  for (int robot = 0; robot < robots; ++robot)
    std::ranges::copy(team.command(robot), rows.mutable_data(robot, 0));
  return rows;
}

void advance_fleet(Fleet& fleet, const Floats& rows, const Array<int>& sizes,
                   const Array<std::uint8_t>& stalled) {
  const std::vector<fleet::Reading> readings = to_readings(rows, sizes);
  const std::span flags(stalled.data(), stalled.size());
  const py::gil_scoped_release unlocked;
  fleet.advance(readings, flags);
}

void advance_team(TeamExecutor& team, const Floats& rows, const Array<int>& sizes, const Floats& offset_rows,
                  const Array<int>& offset_sizes) {
  const std::vector<fleet::Reading> readings = to_readings(rows, sizes),
                                    offsets = to_readings(offset_rows, offset_sizes);
  const py::gil_scoped_release unlocked;
  team.advance(readings, offsets);
}

template <class Number, class Value>
Array<Number> by_robot(int robots, const Value& value) {
  Array<Number> values(robots);
  Number* entries = values.mutable_data();
  for (int robot = 0; robot < robots; ++robot) entries[robot] = static_cast<Number>(value(robot));
  return values;
}

Floats fleet_figures(const Fleet& fleet, int robots) {
  Floats rows({robots, 5});
  double* entry = rows.mutable_data();
  for (int robot = 0; robot < robots; ++robot) {
    const auto [margin, clearance, error, uncertainty, is_exclusive] = fleet.figures(robot);
    entry =
        std::ranges::copy(std::array{margin, clearance, error, uncertainty, is_exclusive ? 1.0 : 0.0}, entry)
            .out;
  }
  return rows;
}

std::vector<std::array<int, 2>> due_links(const TeamExecutor& team) {
  std::vector<std::array<int, 2>> pairs;
  pairs.reserve(team.links().size());
  for (const Link& link : team.links()) pairs.push_back({link.first, link.second});
  return pairs;
}

py::bytes save_team(TeamExecutor& team) {
  fleet::Archive archive;
  team.archive(archive);
  return archive.bytes();
}

void restore_team(TeamExecutor& team, std::string saved) {
  fleet::Archive archive(std::move(saved));
  team.archive(archive);
}

Array<std::uint8_t> touching(const fleet::Contacts& contacts, const Floats& rows) {
  std::vector<Pose> poses;
  poses.reserve(rows.shape(0));
  for (py::ssize_t row = 0; row < rows.shape(0); ++row)
    poses.push_back({rows.at(row, 0), rows.at(row, 1), rows.at(row, 2)});
  return from_list(contacts.touching(poses));
}

}  // namespace

void bind_fleet(py::module_& module) {
  py::class_<Fleet>(module, "Fleet")
      .def(py::init<const Problem&, std::uint64_t>(), py::keep_alive<1, 2>())
      .def("start", &Fleet::start, WithoutGil())
      .def("save", [](Fleet& fleet) { return py::bytes(fleet.save()); })
      .def("restore", &Fleet::restore)
      .def("advance", &advance_fleet)
      .def("send", &Fleet::send, WithoutGil())
      .def("commands", &team_commands<Fleet>)
      .def("figures", &fleet_figures)
      .def("arrived",
           [](const Fleet& fleet, int robots) {
             return by_robot<bool>(robots, [&](int robot) { return fleet.has_arrived(robot); });
           })
      .def("status", [](const Fleet& fleet, int robots) {
        return by_robot<int>(robots, [&](int robot) { return fleet.status(robot); });
      });
  py::class_<TeamExecutor>(module, "TeamExecutor")
      .def(py::init<const Problem&, Plan, double>(), py::keep_alive<1, 2>())
      .def("save", &save_team)
      .def("restore", &restore_team)
      .def("advance", &advance_team)
      .def("step", &TeamExecutor::step)
      .def("links", &due_links)
      .def("commands", &team_commands<TeamExecutor>);
  py::class_<fleet::Contacts>(module, "Contacts")
      .def(py::init<const Problem&>())
      .def("touching", &touching)
      .def("has_room", &fleet::Contacts::has_room);
}

}  // namespace ccmrmp::bindings
