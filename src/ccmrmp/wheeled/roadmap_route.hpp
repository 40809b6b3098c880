#pragma once

#include "ccmrmp/crowd/move_sequence.hpp"
#include "ccmrmp/wheeled/move_validator.hpp"

namespace ccmrmp::wheeled {

/// Continues a route along a robot's moves on the roadmap, each within the second after `time` plus its turn.
/// It drives each forward or backward, whichever is cheapest in all and has room for the spins, and turns
/// into its goal if it ends there. Returns whether it did that. Throws OffRoadmap if the body does not fit.
bool follow_roadmap(Route& route, std::span<const MoveSequence::Move> moves, double time,
                    const MoveValidator& validator);

}  // namespace ccmrmp::wheeled
