#pragma once

#include <optional>
#include <span>

#include "ccmrmp/search/validation/motion_validator.hpp"

namespace ccmrmp {

/// A place in a follower's goal at which it can measure a parked teammate for ever. Its covariance then stays
/// bounded, however late the rest of the team arrives.
///
/// It is near the goal's centre, unless some of the `later` followers need it as a relay to the escort.
/// `validator` is the follower's, with the escort as its first beacon.
std::optional<Vec3> linked_spot(const World& world, MotionValidator& validator, std::span<const int> later);

}  // namespace ccmrmp
