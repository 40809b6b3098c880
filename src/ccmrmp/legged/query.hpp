#pragma once

#include <optional>

#include "ccmrmp/legged/body.hpp"

namespace ccmrmp::legged {

/// One robot's planning query: from rest to rest.
struct Query {
  BodyModel model;
  State start, end;
  std::optional<Vec2> heading;  ///< at the start, if it is known
};

}  // namespace ccmrmp::legged
