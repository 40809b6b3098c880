#pragma once

#include <string>
#include <vector>

#include "ccmrmp/legged/terrain.hpp"

namespace ccmrmp::legged {

/// What stops some robots, and where.
struct Obstruction {
  std::string reason;
  std::vector<int> robots;
  Vec2 place;
};

}  // namespace ccmrmp::legged
