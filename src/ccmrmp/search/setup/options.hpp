#pragma once

#include <algorithm>
#include <cstdint>

#include "ccmrmp/risk/checker.hpp"

namespace ccmrmp {

enum class LowLevelKind : std::uint8_t { guided, sst, rrt, est };

/// How often the cooperative trees use each of their biases.
struct Biases {
  double cloning = 0, distance_weighting = 0, rebranching = 0;
};

struct SearchOptions {
  LowLevelKind low_level = LowLevelKind::guided;
  CheckerOptions checker;
  Biases biases;
  double margin = 0.005;  ///< the share of the budget that the search leaves unspent
  std::uint64_t seed = 0;
  int threads = 1;
  bool limits_set_up = false;  ///< making a Team throws OutOfTime once its deadline has expired

  /// The options after the certificate has refused this many plans: a wider margin, and other random choices.
  [[nodiscard]] SearchOptions retried(int attempts) const {
    SearchOptions next = *this;
    next.margin = std::min(margin * (1 + 4 * attempts), 0.2);
    next.seed += 0x9e3779b97f4a7c15ULL * attempts;
    return next;
  }
};

}  // namespace ccmrmp
