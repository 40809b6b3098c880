#pragma once

#include "ccmrmp/legged/body.hpp"

namespace ccmrmp::legged {

/// One robot's planning query: from rest to rest.
struct Query {
  BodyModel model;
  State start, end;
};

}  // namespace ccmrmp::legged
