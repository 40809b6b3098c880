// Who escorts whom, in a team whose robots can measure each other.
#pragma once

#include <span>
#include <vector>

#include "ccmrmp/search/setup/world.hpp"

namespace ccmrmp {

struct EscortGroup {
  int escort;
  std::vector<int> followers;  ///< those that stay nearest to the escort first, so that they can relay
};

/// The distance at which a follower keeps its link easily.
double link_distance(const World& world);

/// Makes an escort of each of `robots` with the best kind of sensing among them, and gives each other robot
/// to the escort that it takes least out of its way. Empty if none of them ever has a fix.
std::vector<EscortGroup> form_escort_groups(const World& world, std::span<const int> robots);

}  // namespace ccmrmp
