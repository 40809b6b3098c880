#pragma once

#include "ccmrmp/wheeled/body.hpp"

namespace ccmrmp::wheeled {

/// The floor that a body sweeps along one segment, and a margin about it. It borrows the body.
struct Footprint {
  Footprint(const Body& body, const Pose& from, const Segment& segment, double margin, bool is_exact = false)
      : box(body.swept_box(from, segment)),
        body(&body),
        from(from),
        segment(segment),
        margin(margin),
        is_exact(is_exact) {
    box.radius += margin;
    bound = box.half.norm() + box.radius;
  }

  [[nodiscard]] bool overlaps(const Footprint& other) const {
    const double most = bound + other.bound;
    return (box.center - other.box.center).squared() < most * most && overlaps_closely(other);
  }

  RoundedBox box;  ///< covers it
  double bound;    ///< so does a disc of this radius about the box's centre
  const Body* body;
  Pose from;
  Segment segment;
  double margin;
  bool is_exact;  ///< the outline counts, not only the box and the turning circle about it

 private:
  [[nodiscard]] bool overlaps_closely(const Footprint& other) const;
};

}  // namespace ccmrmp::wheeled
