#pragma once

#include <memory>
#include <optional>

#include "ccmrmp/search/guided/measurement_guide.hpp"
#include "ccmrmp/search/guided/moves.hpp"

namespace ccmrmp {

/// One robot of a search, with its route and its moves along it.
struct RobotSearch {
  const Query* query;
  Route route;
  std::unique_ptr<Moves> moves = nullptr;
  std::optional<MeasurementGuide> guide = std::nullopt;
  int period = 1;       ///< the steps of a typical move
  int static_step = 0;  ///< the step after which time changes nothing
};

}  // namespace ccmrmp
