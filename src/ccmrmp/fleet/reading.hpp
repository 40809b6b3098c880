#pragma once

#include <span>

namespace ccmrmp::fleet {

/// What a sensor read after a step: finite numbers, as many as it measures, or none if nothing came.
using Reading = std::span<const double>;

}  // namespace ccmrmp::fleet
