#pragma once

#include <span>
#include <vector>

#include "ccmrmp/belief/filter_model.hpp"
#include "ccmrmp/belief/problem.hpp"

namespace ccmrmp {

/// The most states that one Kalman filter may stack.
inline constexpr int kMaxTeamStates = 2048;

/// Several robots' models side by side, as blocks of one stacked state. If every one of them has axes that
/// are alike, the stack holds one axis only, and stands for `copies` independent ones.
struct TeamModel {
  /// Throws InvalidInput if the stack would have more than kMaxTeamStates.
  TeamModel(std::span<const LinearModel* const> members, double link_deviation);

  int dim;     ///< of a position
  int axes;    ///< of a position that are in the stack: 1 or `dim`
  int copies;  ///< dim / axes
  int states = 0;
  double link_noise;  ///< a variance
  std::vector<LinearModel> models;
  std::vector<FilterModel> blocks;
  std::vector<int> offsets;  ///< where each block begins
};

}  // namespace ccmrmp
