#pragma once

#include <optional>

#include "ccmrmp/wheeled/curve.hpp"

namespace ccmrmp::wheeled {

/// Turns the jumps in a curve's curvature into ramps that are `window` long, as clothoids do, in `count`
/// short arcs. The curve keeps to one direction and has no spin. The result has the same ends; there is none
/// if the curve cannot be bent back onto them.
std::optional<Curve> eased(CurveView curve, double window, int count);

}  // namespace ccmrmp::wheeled
