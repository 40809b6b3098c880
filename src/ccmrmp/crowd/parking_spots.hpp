// The configurations in which a team begins and ends, which must be within every robot's budget at rest.
#pragma once

#include "ccmrmp/crowd/instance.hpp"

namespace ccmrmp {

/// Throws OffRoadmap for a robot that cannot wait at its start.
void require_safe_starts(const FreeSpace& space, std::span<const Vec3> starts);

/// A position in each robot's goal, on a vertex where one will do. Small goals choose first. Throws
/// OffRoadmap for a robot that finds no room, or OutOfTime.
std::vector<Vec3> choose_parking_spots(const Roadmap& roadmap, std::span<const Trip> trips,
                                       const Deadline& deadline);

}  // namespace ccmrmp
