#include "ccmrmp/wheeled/successors.hpp"

#include <utility>

#include "ccmrmp/base/random.hpp"

namespace ccmrmp::wheeled {
namespace {

std::uint64_t cell_key(std::initializer_list<double> parts) {
  std::uint64_t key = 0;
  for (const double part : parts)
    key = scramble(key + 0x9e3779b97f4a7c15ULL +
                   static_cast<std::uint64_t>(static_cast<std::int64_t>(std::floor(part))));
  return key;
}

/// In turns, from 0 to 1.
double share_of_circle(double heading) { return heading / (2 * kPi) - std::floor(heading / (2 * kPi)); }

}  // namespace

Successors::Successors(const MoveValidator& validator, CostToGo& guide, const Resolution& resolution)
    : validator_(&validator),
      vehicle_(validator.agent.vehicle),
      guide_(&guide),
      resolution_(resolution),
      turning_room_(vehicle_->body.reach() + validator.margin),
      most_halvings_(2 + resolution.level / 2) {
  const double arc = vehicle_->can_spin() ? 0.6 * vehicle_->size
                                          : std::clamp(kTuning.primitive_turn * vehicle_->turning_radius,
                                                       vehicle_->size / 4, 2 * vehicle_->size);
  longest_ = arc * std::pow(0.85, resolution.level);
}

std::uint64_t Successors::region(const Pose& pose) const {
  const Vec2 place = (position(pose) - validator_->obstacles.low()) * (1 / vehicle_->size);
  return cell_key({place.x, place.y, 8 * share_of_circle(pose.heading)});
}

/// The turn of a primitive.
double Successors::angle(int halvings) const {
  return step(halvings) / (vehicle_->can_spin() ? vehicle_->size : vehicle_->turning_radius);
}

Successor Successors::primitive(const Pose& from, const ShortCurve& curve, int halvings) const {
  // A cell's diagonal is a step, so that each primitive leaves the cell that it begins in.
  const Pose to = after(from, curve);
  const Vec2 place = (position(to) - validator_->obstacles.low()) * (1 / (0.7 * step(halvings)));
  const bool is_round = vehicle_->can_spin() && vehicle_->body.arm() == 0;
  const double heading = is_round ? 0 : 2 * kPi * share_of_circle(to.heading) / (0.7 * angle(halvings));
  const double phase = resolution_.phase, reverses = curve.end()[-1].length < 0 ? 1 : 0;
  return {curve, cell_key({1.0 * halvings, place.x + phase, place.y + phase, heading + phase, reverses}),
          GuideGrid::kNone, false, halvings};
}

std::optional<Successor> Successors::shortened(const Pose& from, const Successor& blocked) const {
  if (blocked.halvings < 0 || blocked.halvings >= most_halvings_) return std::nullopt;
  const CurveView curve = blocked.curve;
  const ShortCurve half =
      curve.size() == 1 ? ShortCurve{curve[0] * 0.5} : ShortCurve{curve[0], curve[1] * 0.5};
  return primitive(from, half, blocked.halvings + 1);
}

/// Spins and drives so that the body's centre line ends on the vertex.
void Successors::add_grid_move(const Pose& from, int vertex, bool can_turn, bool is_open) {
  const GuideGrid::Vertex& to = guide_->grid()[vertex];
  const Vec2 offset = to.point - position(from);
  const double aside = vehicle_->body.box().center.y, squared = offset.squared() - aside * aside;
  if (squared < 0.1 * guide_->grid().side() * guide_->grid().side()) return;
  const bool will_turn = to.clearance >= turning_room_ || vehicle_->body.arm() == 0;
  for (const double direction : {1.0, -1.0}) {
    if (direction < 0 && !vehicle_->can_reverse()) break;
    const double length = direction * std::sqrt(squared);
    const double turn = turn_between(from.heading, offset.into({length, aside}).angle());
    // In the open, nobody turns about in order to reverse; in a lane, nobody can.
    if (std::abs(turn) > kPi / 2 + 0.1 && (can_turn ? direction < 0 && will_turn : resolution_.level == 0))
      continue;
    if (direction < 0 && can_turn && will_turn && std::abs(turn) > kPi / 3) continue;
    const double heading = will_turn ? -1 : 16 * share_of_circle(from.heading + turn + 0.2);
    found_.push_back({{{0, turn}, {length, 0}},
                      cell_key({-1, 1.0 * vertex, heading, direction}),
                      vertex,
                      is_open && aside == 0});
  }
}

void Successors::add_primitives(const Pose& from) {
  const double margin = validator_->margin;
  const double room = validator_->obstacles.clearance(vehicle_->body, from, margin + 0.3 * longest_) - margin;
  int halvings = 0;
  while (halvings < most_halvings_ - 1 && room < 0.25 * step(halvings)) ++halvings;
  const double length = step(halvings), turn = angle(halvings);
  const auto add = [&](const ShortCurve& curve) { found_.push_back(primitive(from, curve, halvings)); };
  if (vehicle_->can_spin() && vehicle_->body.arm() == 0) {
    for (int eighth = -3; eighth <= 4; ++eighth) add({{0, eighth * kPi / 4}, {length, 0}});
    if (vehicle_->can_reverse()) add({{-length, 0}});
    return;
  }
  for (const double direction : {1.0, -1.0}) {
    if (vehicle_->can_spin()) add({{0, direction * turn}});
    if (direction < 0 && !vehicle_->can_reverse()) continue;
    for (const double share : {0.0, 1.0, -1.0, 0.4, -0.4}) add({{direction * length, share * turn}});
    if (halvings > 0) found_.push_back(primitive(from, {{direction * longest_, 0}}, 0));  // along a lane
  }
}

/// Lines a car up with the first door or lane on the guide's way that is far enough ahead to steer for.
void Successors::add_entry(const Pose& from) {
  GuideGrid& grid = guide_->grid();
  const RoundedBox& box = vehicle_->body.box();
  const double nose = box.center.x + box.half.x + box.radius, radius = vehicle_->turning_radius;
  Vec2 before = position(from);
  for (int vertex = guide_->from_point(anchor(from)).vertex; vertex != GuideGrid::kNone;
       vertex = guide_->next(vertex)) {
    const GuideGrid::Vertex& door = grid[vertex];
    const double apart = (door.point - position(from)).norm();
    if (apart > nose + 3 * radius) return;
    const double along = door.lane.dot(door.point - std::exchange(before, door.point));
    if (std::abs(along) < 0.5 * grid.side() || apart < nose + longest_ / 2) continue;
    const Vec2 lane = door.lane * (along > 0 ? 1 : -1),
               place = door.point - Vec2{nose, box.center.y}.out_of(lane);
    connect(*vehicle_, from, {{place.x, place.y, lane.angle()}}, {}, connections_);
    if (connections_.empty() || CurveView(connections_[0].curve).empty()) return;
    found_.push_back({connections_[0].curve, cell_key({-2, 1.0 * vertex, along > 0 ? 1.0 : 0.0})});
    return;
  }
}

std::span<const Successor> Successors::list(const Pose& from, int vertex) {
  found_.clear();
  if (!vehicle_->can_spin()) {
    add_primitives(from);
    add_entry(from);
    return found_;
  }
  GuideGrid& grid = guide_->grid();
  const double open = 1.15 * turning_room_;
  const double comfortable = vehicle_->body.reach() + 0.98 * validator_->agent.comfort();
  const double clearance = vertex != GuideGrid::kNone
                               ? grid[vertex].clearance
                               : validator_->obstacles.nearest(position(from), open).distance;
  const bool can_turn = clearance >= turning_room_ || vehicle_->body.arm() == 0;
  if (vertex == GuideGrid::kNone) {
    grid.for_each_near(anchor(from), Vec2{1.5, 1.5} * grid.side(),
                       [&](int near) { add_grid_move(from, near, can_turn, false); });
  } else {
    for (const GuideGrid::Edge& edge : grid.edges(vertex)) {
      if (edge.to != GuideGrid::kNone && edge.clearance > vehicle_->body.half_width())
        add_grid_move(from, edge.to, can_turn, edge.clearance >= comfortable);
    }
  }
  if (resolution_.level > 1 || (resolution_.level == 1 && clearance < open)) {
    add_primitives(from);
  } else if (!can_turn) {
    found_.push_back(primitive(from, {{longest_, 0}}, 0));
    if (vehicle_->can_reverse()) found_.push_back(primitive(from, {{-longest_, 0}}, 0));
  }
  return found_;
}

}  // namespace ccmrmp::wheeled
