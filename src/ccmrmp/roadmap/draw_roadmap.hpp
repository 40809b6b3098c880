#pragma once

#include "ccmrmp/base/thread_pool.hpp"
#include "ccmrmp/roadmap/roadmap.hpp"

namespace ccmrmp {

/// Draws a roadmap from the free space. It is incomplete if the deadline expires.
///
/// If the frame fits, the vertices are its lattice's; otherwise `place_vertices` chooses them. Unless the
/// fit is exact, edges are then added wherever the free space joins two vertices that the roadmap does not.
/// With `diagonals`, an edge may pass other vertices as near as robots may pass each other; without, it is
/// also an edge of the Gabriel graph.
Roadmap draw_roadmap(const FreeSpace& space, const LatticeFrame& frame, bool diagonals, ThreadPool& pool,
                     const Deadline& deadline);

}  // namespace ccmrmp
