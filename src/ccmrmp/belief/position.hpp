#pragma once

#include "ccmrmp/geometry/vec.hpp"

namespace ccmrmp {

/// The position with which a state begins.
inline Vec3 position_of(const double* state, int dim) {
  return {state[0], state[1], dim == 3 ? state[2] : 0};
}

}  // namespace ccmrmp
