#include "ccmrmp/wheeled/smoothing.hpp"

#include <ranges>

#include "ccmrmp/wheeled/easing.hpp"
#include "ccmrmp/wheeled/route_editor.hpp"
#include "ccmrmp/wheeled/steering.hpp"

namespace ccmrmp::wheeled {
namespace {

class Smoother {
 public:
  Smoother(Route& route, const MoveValidator& validator, bool any_heading, const Deadline& deadline)
      : agent_(validator.agent),
        vehicle_(*agent_.vehicle),
        deadline_(deadline),
        editor_(validator, route),
        any_heading_(any_heading) {}

  /// One pass from start to end. With `by_arcs`, a robot that can spin only tries to do away with spins.
  bool take_shortcuts(bool by_arcs) {
    bool changed = false;
    list_knots(by_arcs);
    for (std::size_t knot = 0; knot + 1 < knots_.size(); ++knot) {
      if (deadline_.expired()) throw OutOfTime();
      const double offset = knots_[knot].offset;
      if (!shorten_from(knot, by_arcs)) continue;
      changed = true;
      list_knots(by_arcs);
      knot = std::ranges::upper_bound(knots_, offset + 1e-9 * vehicle_.size, {}, &Knot::offset) -
             knots_.begin() - 1;
    }
    return changed;
  }

  /// Replaces line, spin, line by line, arc, line, with the widest arc that fits.
  void round_corners() {
    for (std::size_t i = 1; i + 1 < editor_.legs().size(); ++i) {
      const std::vector<RouteEditor::Leg>& legs = editor_.legs();
      if (!is_corner(i)) continue;
      const RouteEditor::Leg corner = legs[i];
      const double turn = corner.segment.turn, slope = std::tan(std::abs(turn) / 2);
      const double before = legs[i - 1].segment.length, next = std::abs(legs[i + 1].segment.length);
      const double next_slope = is_corner(i + 2) ? std::tan(std::abs(legs[i + 2].segment.turn) / 2) : 0;
      // A slight corner gets a long arc too, or its curvature would come and go within a step.
      const double widest = std::max(2 * vehicle_.turning_radius * slope, vehicle_.turning_radius / 2);
      double cut = std::min({widest, std::abs(before),
                             next * std::clamp(slope / (slope + next_slope), 0.3, next_slope > 0 ? 0.7 : 1)});
      for (int tries = 0; tries < 5 && cut / slope > vehicle_.turning_radius / 5; ++tries) {
        const Segment arc{std::copysign(cut / slope * std::abs(turn), before), turn};
        if (editor_.replace(corner.begin - cut, corner.end + cut, {&arc, 1}, 1.1 * agent_.tube, 0.9)) break;
        cut *= 0.6;
      }
    }
  }

  /// Eases each bend: arcs that follow each other closely, with the ends of the lines about them.
  void ease_bends() {
    const double widest = ramp_length();
    for (double done = 0; widest > 0;) {
      const std::vector<RouteEditor::Leg> legs = bend_after(done, widest);
      if (legs.empty()) return;
      if (deadline_.expired()) throw OutOfTime();
      const double length = editor_.length();
      const RouteEditor::Leg &first = legs.front(), &last = legs.back();
      double end = last.segment.turn == 0 ? last.begin : last.end;
      for (int halvings = 0; halvings < 3 && legs.size() > 1; ++halvings) {
        const double window = std::ldexp(widest, -halvings);
        const double from =
            first.segment.turn == 0 ? std::max(first.begin, first.end - 0.75 * window) : first.begin;
        const double to = last.segment.turn == 0 ? std::min(last.end, last.begin + 0.75 * window) : last.end;
        Curve curve;
        for (const RouteEditor::Leg& leg : legs)
          curve.push_back(leg.segment *
                          ((std::min(to, leg.end) - std::max(from, leg.begin)) / (leg.end - leg.begin)));
        const std::optional<Curve> arcs =
            eased(curve, window, static_cast<int>(std::clamp(2.5 * (to - from) / window, 4.0, 1e4)));
        if (arcs && can_steer(*arcs) && editor_.replace(from, to, *arcs, agent_.tube, 0.9)) {
          end = to + editor_.length() - length;
          break;
        }
      }
      done = end + 1e-9 * vehicle_.size;
    }
  }

 private:
  /// A place at which a shortcut may begin or end.
  struct Knot {
    Pose pose;
    double offset, cost;  ///< so far
    Segment drive, next;  ///< the last drive before it, and the segment after it
    int spins;            ///< so far
  };
  struct Shortcut {
    double gain;
    std::size_t to;
    ShortCurve curve;
  };

  void list_knots(bool by_arcs) {
    constexpr double kMostParts = 4;
    knots_.clear();
    Knot knot{};
    const double spacing = vehicle_.turning_radius * (vehicle_.can_spin() ? (by_arcs ? 1.5 : 3) : 0.6);
    for (const RouteEditor::Leg& leg : editor_.legs()) {
      const int parts =
          static_cast<int>(std::clamp(std::abs(leg.segment.length) / spacing + 0.5, 1.0, kMostParts));
      for (int part = 0; part < parts; ++part) {
        knot.pose = after(leg.from, leg.segment * (1.0 * part / parts));
        knot.offset = leg.begin + (leg.end - leg.begin) * part / parts;
        knot.next = leg.segment * (1.0 / parts);
        knots_.push_back(knot);
        knot.cost += vehicle_.effort(knot.next, knot.drive).cost;
        knot.spins += leg.segment.is_spin() && vehicle_.progress(leg.segment) > 0 ? 1 : 0;
      }
    }
    if (knots_.empty()) return;
    knots_.push_back({after(knot.pose, knot.next), editor_.length(), knot.cost, knot.drive, {}, knot.spins});
  }

  bool shorten_from(std::size_t first, bool by_arcs) {
    constexpr std::size_t kMostTries = 8, kSpinsWithin = 3;
    const Knot& from = knots_[first];
    const std::size_t last = knots_.size() - 1;
    const bool removes_spins = by_arcs && vehicle_.can_spin();
    if (!by_arcs && first > 0 && knots_[first - 1].next.is_spin())
      return false;  // that spin would be in vain
    shortcuts_.clear();
    for (std::size_t step = 1, to = first; to < last && (!removes_spins || step <= kSpinsWithin + 3);
         step += 1 + step / 4) {
      to = std::max(to + 1, std::min(first + step, last));
      while (to < last && knots_[to].next.is_spin()) ++to;
      if (removes_spins && knots_[to].spins == from.spins) continue;
      add_shortcuts(from, to, by_arcs);
    }
    std::ranges::stable_sort(shortcuts_, std::greater{}, &Shortcut::gain);
    // Far knots gain most and are seldom in sight, so the tries are spread over the whole list.
    const std::size_t stride = shortcuts_.size() / (2 * kMostTries) + 1;
    for (std::size_t i = 0; i < shortcuts_.size(); i += i < kMostTries / 2 ? 1 : stride) {
      const Shortcut& shortcut = shortcuts_[i];
      if (editor_.replace(from.offset, knots_[shortcut.to].offset, shortcut.curve,
                          (by_arcs ? 1.2 : 0.98 * kTuning.comfort) * agent_.tube, 0.98))
        return true;
    }
    return false;
  }

  void add_shortcuts(const Knot& from, std::size_t index, bool by_arcs) {
    const Knot& to = knots_[index];
    const Target target{to.pose, !any_heading_ || index + 1 < knots_.size()};
    Segment drive = to.drive;
    const double old =
        to.cost - from.cost + (index + 1 < knots_.size() ? vehicle_.effort(to.next, drive).cost : 0);
    const auto add_best = [&] {
      Shortcut best{kTuning.least_gain * vehicle_.size / vehicle_.limits.max_speed / 2, 0, {}};
      for (const Connection& connection : connections_) {
        drive = from.drive;
        for (const Segment& segment : connection.curve) drive = segment.is_spin() ? drive : segment;
        const double gain =
            old - connection.cost - (index + 1 < knots_.size() ? vehicle_.effort(to.next, drive).cost : 0);
        if (gain > best.gain) best = {gain, index, connection.curve};
      }
      if (best.to > 0) shortcuts_.push_back(best);
      connections_.clear();
    };
    if (!by_arcs) {
      connect_by_spins(vehicle_, from.pose, target, from.drive, connections_);
      return add_best();
    }
    for (const double radii :
         {1.0, vehicle_.can_spin() ? 0.5 : std::max(1.8, 1.5 * vehicle_.size / vehicle_.turning_radius)}) {
      connect_by_arcs(vehicle_, from.pose, target, radii * vehicle_.turning_radius, from.drive, connections_);
      add_best();
    }
  }

  [[nodiscard]] bool is_corner(std::size_t i) const {
    const std::vector<RouteEditor::Leg>& legs = editor_.legs();
    return i + 1 < legs.size() && legs[i].segment.is_spin() && vehicle_.progress(legs[i].segment) > 0 &&
           std::abs(legs[i].segment.turn) < 0.8 * kPi && legs[i - 1].segment.turn == 0 &&
           legs[i + 1].segment.turn == 0 && legs[i - 1].segment.length * legs[i + 1].segment.length > 0;
  }

  /// The way that it takes at top speed to go from straight ahead to its turning radius.
  [[nodiscard]] double ramp_length() const {
    const Wheeled& limits = vehicle_.limits;
    const double seconds = limits.steers()
                               ? limits.max_steer / limits.max_steer_rate
                               : 1.5 * limits.max_speed / vehicle_.turning_radius / limits.max_turn_accel;
    return std::min(limits.max_speed * seconds, 2 * std::max(vehicle_.turning_radius, vehicle_.size));
  }

  /// The legs of the first bend past an offset, with the lines on both sides if it does not stop there.
  [[nodiscard]] std::vector<RouteEditor::Leg> bend_after(double offset, double window) const {
    const std::vector<RouteEditor::Leg>& legs = editor_.legs();
    const auto is_arc = [&](const RouteEditor::Leg& leg) {
      return !leg.segment.is_spin() && leg.segment.turn != 0;
    };
    auto first = std::ranges::find_if(legs, [&](const auto& leg) { return leg.end > offset && is_arc(leg); });
    if (first == legs.end()) return {};
    const auto joins = [&](auto leg) { return leg->segment.length * first->segment.length > 0; };
    auto stop = first + 1;
    while (stop != legs.end() && joins(stop) &&
           (is_arc(stop[-1]) || (is_arc(*stop) && stop[-1].end - stop[-1].begin < 1.5 * window)))
      ++stop;
    if (first != legs.begin() && joins(first - 1) && !is_arc(first[-1])) --first;
    return {first, stop};
  }

  [[nodiscard]] bool can_steer(CurveView curve) const {
    const double most = 1 / (vehicle_.turning_radius * (1 + 2 * kTuning.steering_reserve) / 3);
    return vehicle_.can_spin() ||
           std::ranges::all_of(curve, [&](const Segment& arc) { return std::abs(arc.bend()) <= most; });
  }

  const Agent& agent_;
  const Vehicle& vehicle_;
  const Deadline& deadline_;
  RouteEditor editor_;
  bool any_heading_;
  std::vector<Knot> knots_;
  std::vector<Shortcut> shortcuts_;
  std::vector<Connection> connections_;
};

}  // namespace

void smooth(Route& route, const Agent& agent, bool any_heading, const Obstacles& obstacles,
            const Reservations& table, const Deadline& deadline) {
  const Vehicle& vehicle = *agent.vehicle;
  const MoveValidator validator(agent, obstacles, table, agent.least_margin());
  Smoother smoother(route, validator, any_heading, deadline);
  for (int pass = 0; pass < (vehicle.can_spin() ? 2 : 4) && smoother.take_shortcuts(!vehicle.can_spin());)
    ++pass;
  if (vehicle.steering == Vehicle::Steering::holonomic) return;
  if (vehicle.can_spin()) {
    smoother.round_corners();
    smoother.take_shortcuts(true);
  }
  smoother.ease_bends();
}

}  // namespace ccmrmp::wheeled
