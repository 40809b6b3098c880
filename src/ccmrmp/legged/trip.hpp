#pragma once

#include "ccmrmp/legged/body.hpp"

namespace ccmrmp::legged {

/// One robot's task: from rest to rest.
struct Trip {
  Walker walker;
  State start, end;
};

}  // namespace ccmrmp::legged
