#pragma once

#include "ccmrmp/belief/spread.hpp"

namespace ccmrmp {

/// The frame in which a position's coordinates are independent. In 2D the third axis stays z.
struct PrincipalAxes {
  explicit PrincipalAxes(const Spread& spread);

  Mat3 directions = Mat3::Identity();  ///< one in each column
  Vec3 deviations;                     ///< along each; 0 where the covariance is singular
};

}  // namespace ccmrmp
