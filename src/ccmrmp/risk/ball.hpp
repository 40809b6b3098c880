// The probability that N(offset, spread) lies in the ball of a given radius about the origin. With the
// offset between two robots and the sum of their radii, it is their chance of collision (CC-K-CBS, eq. 5).
#pragma once

#include <span>

#include "ccmrmp/belief/spread.hpp"

namespace ccmrmp {

/// An upper bound for any covariance, singular and zero ones too. docs/checkers.md states its error.
double ball_upper(const Vec3& offset, const Spread& spread, double radius, int dim);
/// A lower bound. Near 1, it is the chance of being outside that has a small relative error.
double ball_lower(const Vec3& offset, const Spread& spread, double radius, int dim);

/// `ball_upper` for the covariance `variance` * I: too high by at most 1% + 1e-12.
double round_ball_upper(double distance_squared, double variance, double radius, int dim);
/// The same on vector instructions. All spans have the size of `out`.
void round_ball_upper(std::span<const double> distance_squared, std::span<const double> variance,
                      std::span<const double> radius, int dim, std::span<double> out);

}  // namespace ccmrmp
