#pragma once

#include <optional>

#include "ccmrmp/search/assignment.hpp"
#include "ccmrmp/search/guided/atlas.hpp"

namespace ccmrmp {

/// One effort of the guided search: the whole group, jointly, from its starts to its goals.
std::optional<Paths> plan_jointly(const Assignment& assignment, Atlas& atlas, int effort,
                                  const Deadline& deadline);

}  // namespace ccmrmp
