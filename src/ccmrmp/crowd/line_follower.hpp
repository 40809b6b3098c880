#pragma once

#include <memory>

#include "ccmrmp/crowd/follower.hpp"
#include "ccmrmp/models/dynamics.hpp"

namespace ccmrmp {

/// Steers a robot with a linear model along straight moves, to within `precision` of their end. It continues
/// `motion`, after sitting out the steps that are in it already, and rounds a corner where that takes it no
/// farther than `leeway` from its path. Borrows the dynamics and the motion.
std::unique_ptr<Follower> follow_lines(const Dynamics& dynamics, std::span<const MoveSequence::Move> moves,
                                       double precision, double leeway, Motion& motion);

}  // namespace ccmrmp
