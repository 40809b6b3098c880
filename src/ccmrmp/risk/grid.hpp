// CC-K-CBS, method M.2.2: whiten the distribution, lay `cells` cells along each axis over the region of
// collision, and add up the mass of those that meet it. The bound falls to the true chance as cells are
// added.
#pragma once

#include "ccmrmp/risk/half_space_bound.hpp"

namespace ccmrmp {

inline constexpr int kMostGridCells = 1000;

double grid_ball_upper(const Vec3& offset, const Spread& spread, double radius, int dim, int cells);

// These leave out what lies over `reach` deviations from the body's centre; the caller charges that once.
double grid_upper(const Body& body, const Piece& box_or_sphere, int cells, double reach);
double grid_upper(const Body& body, const Polygon& polygon, int cells, double reach);

}  // namespace ccmrmp
