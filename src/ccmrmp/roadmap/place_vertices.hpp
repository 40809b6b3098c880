#pragma once

#include <span>

#include "ccmrmp/roadmap/clearance_samples.hpp"
#include "ccmrmp/roadmap/roadmap.hpp"

namespace ccmrmp {

/// Adds a vertex at each point that is safe, and at least `apart` from the vertices so far.
void offer_vertices(Roadmap& roadmap, std::span<const Vec3> points, double apart, const Deadline& deadline);

/// Poisson-disc sampling in order of need: narrow junctions, doors and lanes, corners, the mouths of lanes, a
/// row along the walls, the `lattice`, and what room is left. Walls come before the middle, so that a
/// corridor with room for two robots abreast gets two rows.
void place_vertices(Roadmap& roadmap, const ClearanceSamples& samples, std::span<const Vec3> lattice,
                    const Deadline& deadline);

}  // namespace ccmrmp
