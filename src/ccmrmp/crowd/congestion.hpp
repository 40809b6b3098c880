#pragma once

#include "ccmrmp/search/setup/world.hpp"

namespace ccmrmp {

/// A guess, from the problem alone, at whether robots that are planned one after another would block each
/// other. They do where each meets many others, and those meetings happen where ways are few or narrow.
/// `least_flowtime` is the bound that goes round obstacles.
bool is_congested(const World& world, double least_flowtime);

}  // namespace ccmrmp
