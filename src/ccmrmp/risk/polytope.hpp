// CC-K-CBS, method M.2.1, after Blackmore, Ono and Williams (2011): to be inside a convex polytope is to be
// behind each of its faces, so the least likely face bounds the chance.
#pragma once

#include "ccmrmp/risk/half_space_bound.hpp"

namespace ccmrmp {

/// The ball lies in a regular octagon, or in 3D in a polytope with 26 faces.
double polytope_ball_upper(const Vec3& offset, const Spread& spread, double radius, int dim);
/// A box, a wall or a sphere, with each face moved out by the body's radius.
double polytope_upper(const Body& body, const Piece& piece);
/// A concave polygon is charged for a rectangle about each edge.
double polytope_upper(const Body& body, const Polygon& polygon);

}  // namespace ccmrmp
