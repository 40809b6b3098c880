#pragma once

#include <memory>
#include <vector>

#include "ccmrmp/legged/move.hpp"

namespace ccmrmp::legged {

/// A route, with where it is at every step.
struct Path {
  Path(const BodyModel& model, Route moves);

  [[nodiscard]] int steps() const { return static_cast<int>(track.size()) - 1; }

  Route route;
  std::vector<Vec2> track;
  double length = 0;  ///< m, in three dimensions
  double stride = 0;  ///< the longest horizontal step
};

using PathPointer = std::shared_ptr<Path>;

/// The route's primitives, with one for each wait.
std::vector<Primitive> primitives_of(const Route& route);

/// The step at which the moves end, for a robot that is ready for them at step `ready`.
int arrival(std::span<const Move> moves, int ready = 0);

/// What the low level minimises: the length, plus a small cost of time against needless waits.
double cost(const Body& body, const Route& route);

}  // namespace ccmrmp::legged
