#pragma once

#include <optional>
#include <span>

#include "ccmrmp/search/setup/world.hpp"

namespace ccmrmp {

/// Whether the roadmap's margins are proof enough for a plan on it. They know nothing of the whole run, of
/// traffic under way, of the steps before the team sets out (`hold`), of goals missed along a slanted axis,
/// or of linear models, which may stray from an edge.
bool margins_suffice(const World& world, int hold);

/// A robot that these motions, one for each, take over a budget or leave out of its goal, by the checks that
/// the other planners' paths pass. Throws OutOfTime.
std::optional<int> find_unsafe_robot(const World& world, std::span<const Motion> motions,
                                     const Deadline& deadline);

/// The motions of a plan for single integrators.
std::vector<Motion> motions_of(const Plan& plan, int dim);

}  // namespace ccmrmp
