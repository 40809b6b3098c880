#pragma once

#include "ccmrmp/roadmap/clearance_samples.hpp"
#include "ccmrmp/roadmap/roadmap.hpp"

namespace ccmrmp {

/// Gives the roadmap the connections that the samples have, for one size class.
///
/// Each sample belongs to the vertex from which it is reached first. Where two vertices' regions touch and no
/// short way joins them, one is added, with more vertices if it has to bend (as in SPARS; Dobson and Bekris
/// 2014).
void add_bridges(Roadmap& roadmap, const ClearanceSamples& samples, int size, const Deadline& deadline);

}  // namespace ccmrmp
