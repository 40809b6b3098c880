#include "ccmrmp/wheeled/footprint.hpp"

namespace ccmrmp::wheeled {
namespace {

struct Sweep {
  const Body* body;
  Pose from;
  Segment segment;
};

/// Whether two outlines come within `margin` of each other, give or take `precision`, by bisection.
bool come_within(const Sweep& a, const Sweep& b, double margin, double precision) {
  const std::array<Sweep, 2> ends{Sweep{a.body, after(a.from, a.segment * 0.5), a.segment * 0.5},
                                  Sweep{b.body, after(b.from, b.segment * 0.5), b.segment * 0.5}};
  const double sweep_a = a.body->sweep(a.segment), sweep_b = b.body->sweep(b.segment);
  const double far = margin + sweep_a + sweep_b;
  const double apart = a.body->distance_to(ends[0].from, *b.body, ends[1].from, far);
  if (apart < margin) return true;
  if (apart >= far - precision) return false;
  // Both are halved where they are about as long, so that the answer does not depend on their order.
  const int parts_a = sweep_a > 0.45 * sweep_b ? 2 : 1, parts_b = sweep_b > 0.45 * sweep_a ? 2 : 1;
  const auto part = [](const Sweep& whole, const Sweep& end, int parts, int which) {
    return parts == 1 ? whole : which == 0 ? Sweep{whole.body, whole.from, end.segment} : end;
  };
  for (int i = 0; i < parts_a * parts_b; ++i) {
    if (come_within(part(a, ends[0], parts_a, i / parts_b), part(b, ends[1], parts_b, i % parts_b), margin,
                    precision))
      return true;
  }
  return false;
}

/// Whether the box has corners that the body never gets to.
bool has_loose_box(const Footprint& footprint) {
  return !footprint.body->is_box() || (footprint.segment.is_spin() && footprint.segment.turn != 0);
}

/// Then this is what the turning circle sweeps, and else the box.
RoundedBox second_bound(const Footprint& footprint) {
  if (!has_loose_box(footprint)) return footprint.box;
  const auto [length, turn] = footprint.segment;
  return {position(footprint.from) + footprint.box.axis * (length / 2),
          footprint.box.axis,
          {std::abs(length) / 2, 0},
          footprint.body->reach() + footprint.margin + std::abs(length * turn) / 8};
}

}  // namespace

bool Footprint::overlaps_closely(const Footprint& other) const {
  if (distance(box, other.box, 0) >= 0) return false;
  if ((has_loose_box(*this) || has_loose_box(other)) &&
      distance(second_bound(*this), second_bound(other), 0) >= 0)
    return false;
  if ((!is_exact && !other.is_exact) || (body->is_box() && other.body->is_box())) return true;
  const double margins = margin + other.margin;
  return come_within({body, from, segment}, {other.body, other.from, other.segment}, margins,
                     std::max(margins / 2, 0.01 * (body->reach() + other.body->reach())));
}

}  // namespace ccmrmp::wheeled
