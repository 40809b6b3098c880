// The plane between a body and convex pieces that is the most deviations away. It faces the nearest point in
// the Mahalanobis distance, which is found as in Gilbert, Johnson and Keerthi (1988) on whitened coordinates.
#pragma once

#include <span>

#include "ccmrmp/risk/half_space_bound.hpp"

namespace ccmrmp {

struct SeparatingPlane {
  Vec3 normal;        ///< a unit vector
  double distance;    ///< from the body's centre; every piece lies wholly beyond it
  double deviations;  ///< by which the centre must stray for the body to touch the plane
};

/// Starts from the unit vector `normal`, and is never worse than that.
SeparatingPlane best_plane(const Body& body, std::span<const Piece* const> pieces, const Vec3& normal);

/// The order in which `HalfSpaceBound` should take pieces: it grows with the piece's distance in deviations.
double remoteness(const Body& body, const Piece& piece);

}  // namespace ccmrmp
