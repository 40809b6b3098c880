// Paths without time: arcs, lines and turns on the spot.
#pragma once

#include <array>
#include <span>
#include <vector>

#include "ccmrmp/wheeled/plane.hpp"

namespace ccmrmp::wheeled {

/// `length` is negative in reverse, and 0 for a spin: a turn on the spot. `turn` is the change of heading.
struct Segment {
  double length = 0, turn = 0;

  [[nodiscard]] bool is_spin() const { return length == 0; }
  /// The turn for each unit of length driven, in either direction.
  [[nodiscard]] double bend() const { return turn / std::abs(length); }
  Segment operator*(double share) const { return {length * share, turn * share}; }

  /// Whether the two make one segment together.
  [[nodiscard]] bool continues(const Segment& before) const {
    if (is_spin() || before.is_spin()) return is_spin() && before.is_spin() && turn * before.turn > 0;
    return length * before.length > 0 &&
           std::abs(turn * before.length - before.turn * length) <= 1e-9 * std::abs(turn * before.length);
  }
};

inline Pose after(const Pose& from, const Segment& segment) {
  if (segment.is_spin()) return {from.x, from.y, from.heading + segment.turn};
  return along_arc(from, segment.length, segment.turn);
}

using Curve = std::vector<Segment>;
using CurveView = std::span<const Segment>;

/// Up to three segments, without allocation.
class ShortCurve {
 public:
  ShortCurve() = default;
  /// Leaves out those of no length and no turn.
  ShortCurve(std::initializer_list<Segment> segments) {
    for (const Segment& segment : segments) {
      if (segment.length != 0 || std::abs(segment.turn) > 1e-9) segments_.at(count_++) = segment;
    }
  }

  operator CurveView() const { return {segments_.data(), count_}; }
  [[nodiscard]] const Segment* begin() const { return segments_.data(); }
  [[nodiscard]] const Segment* end() const { return segments_.data() + count_; }

 private:
  std::array<Segment, 3> segments_;
  std::size_t count_ = 0;
};

inline Pose after(Pose pose, CurveView curve) {
  for (const Segment& segment : curve) pose = after(pose, segment);
  return pose;
}

}  // namespace ccmrmp::wheeled
