// Random states for the trees and the shortcuts.
#pragma once

#include <optional>

#include "ccmrmp/base/random.hpp"
#include "ccmrmp/legged/pose.hpp"

namespace ccmrmp::legged {

/// `vector`, turned by up to `most` radians either way; small turns are the likelier.
inline Vec2 turned(const Vec2& vector, double most, Random& random) {
  const double first = random.uniform(), angle = most * (first - random.uniform());
  return std::cos(angle) * vector + std::sin(angle) * Vec2(-vector.y(), vector.x());
}

/// Uniform in the square from (-1, -1) to (1, 1).
inline Vec2 jitter(Random& random) {
  const double x = random.uniform(-1, 1);
  return {x, random.uniform(-1, 1)};
}

/// A speed around the nominal one.
inline double some_speed(const Body& body, Random& random) {
  return std::min(body.nominal_speed * random.uniform(0.6, 1.3), body.max_speed);
}

/// Draws places in a band around the line from start to goal. The band widens with every draw, until it is
/// the whole map.
class Sampler {
 public:
  Sampler(const BodyModel& model, const Vec2& start, const Vec2& end, double separation);

  /// A state at the nominal height, at rest or with a random heading; valid unless that takes too many tries.
  State draw(bool at_rest, Random& random);

 private:
  Vec2 place(Random& random) const;

  BodyModel model_;
  Vec2 middle_, along_;
  double half_length_, margin_, growth_;
};

}  // namespace ccmrmp::legged
