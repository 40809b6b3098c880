#include "ccmrmp/wheeled/steering.hpp"

namespace ccmrmp::wheeled {
namespace {

/// Collects the curves that the vehicle can drive along circles of one radius.
struct ArcCurves {
  /// On the circle to the left (`side` 1) or right (-1): forward (`direction` 1), in reverse (-1), or the
  /// shorter way (0).
  [[nodiscard]] Segment arc(double from, double to, double side, double direction) const {
    double turn = turn_between(from, to);
    if (std::abs(turn) < 1e-8) return {};
    if (turn * side * direction < 0) turn += 2 * kPi * side * direction;
    return {turn * side * radius, turn};
  }

  void offer(const ShortCurve& curve) const {
    if (vehicle.can_reverse() || std::ranges::none_of(curve, [](const Segment& s) { return s.length < 0; }))
      found.push_back({curve, vehicle.effort(curve, drive).cost});
  }

  /// Arc, line, arc. The line passes the second centre at `end_side` radii, which is 0 for a point.
  void by_tangents(const Pose& from, const Target& to, Vec2 between, double side, double end_side) const {
    const double shift = (end_side - side) * radius, squared = between.squared() - shift * shift;
    if (squared < 0) return;
    for (const double direction : {1.0, -1.0}) {
      if (direction < 0 && !vehicle.can_reverse()) continue;
      const double length = squared > 1e-16 * radius * radius ? direction * std::sqrt(squared) : 0;
      const double heading = length == 0 && shift == 0 ? from.heading : between.into({length, shift}).angle();
      const auto curve = [&](double way) {
        return ShortCurve{arc(from.heading, heading, side, way),
                          {length, 0},
                          to.has_heading ? arc(heading, to.pose.heading, end_side, way) : Segment{}};
      };
      const ShortCurve shortest = curve(0);
      offer(shortest);
      if (std::ranges::any_of(shortest, [&](const Segment& s) { return s.length * direction < 0; }))
        offer(curve(direction));
    }
  }

  /// Three arcs, the middle one to the other side.
  void by_third_circle(const Pose& from, const Pose& to, Vec2 between, double side) const {
    const double apart = between.norm();
    if (apart == 0 || apart > 4 * radius) return;
    const double height = std::sqrt(4 * radius * radius - apart * apart / 4);
    for (const double way : {1.0, -1.0}) {
      const Vec2 middle = between * 0.5 + between.left() * (way * height / apart);
      const double first = (middle.left() * side).angle(),
                   second = ((middle - between).left() * side).angle();
      const double direction = vehicle.can_reverse() ? 0 : 1;
      offer({arc(from.heading, first, side, direction), arc(first, second, -side, direction),
             arc(second, to.heading, side, direction)});
    }
  }

  const Vehicle& vehicle;
  double radius;
  Segment drive;
  std::vector<Connection>& found;
};

}  // namespace

void connect_by_spins(const Vehicle& vehicle, const Pose& from, const Target& to, const Segment& drive,
                      std::vector<Connection>& found) {
  const Vec2 offset = position(to.pose) - position(from);
  const double length = offset.norm() > 1e-6 * vehicle.size ? offset.norm() : 0;
  const double bearing = length > 0 ? offset.angle() : from.heading;
  for (const double direction : {1.0, -1.0}) {
    if (direction < 0 && (length == 0 || !vehicle.can_reverse())) continue;
    const double heading = direction > 0 ? bearing : bearing + kPi;
    const ShortCurve curve{{0, turn_between(from.heading, heading)},
                           {direction * length, 0},
                           {0, to.has_heading ? turn_between(heading, to.pose.heading) : 0}};
    found.push_back({curve, vehicle.effort(curve, drive).cost});
  }
}

void connect_by_arcs(const Vehicle& vehicle, const Pose& from, const Target& to, double radius,
                     const Segment& drive, std::vector<Connection>& found) {
  const ArcCurves curves{vehicle, radius, drive, found};
  const Vec2 offset = position(to.pose) - position(from);
  const Vec2 first = unit(from.heading).left() * radius, last = unit(to.pose.heading).left() * radius;
  if (!to.has_heading && offset.norm() <= 1e-6 * vehicle.size) return curves.offer({});
  for (const double side : {1.0, -1.0}) {
    if (!to.has_heading) {
      curves.by_tangents(from, to, offset - first * side, side, 0);
      continue;
    }
    curves.by_tangents(from, to, offset + (last - first) * side, side, side);
    curves.by_tangents(from, to, offset - (last + first) * side, side, -side);
    curves.by_third_circle(from, to.pose, offset + (last - first) * side, side);
  }
}

void connect(const Vehicle& vehicle, const Pose& from, const Target& to, const Segment& drive,
             std::vector<Connection>& found) {
  found.clear();
  if (vehicle.can_spin()) {
    connect_by_spins(vehicle, from, to, drive, found);
  } else {
    connect_by_arcs(vehicle, from, to, vehicle.turning_radius, drive, found);
  }
  std::ranges::sort(found, {}, &Connection::cost);
}

}  // namespace ccmrmp::wheeled
