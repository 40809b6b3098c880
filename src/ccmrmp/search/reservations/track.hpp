#pragma once

#include <algorithm>
#include <limits>
#include <memory>
#include <vector>

#include "ccmrmp/belief/spread.hpp"

namespace ccmrmp {

inline constexpr int kNever = std::numeric_limits<int>::max() / 4;

/// Element `step` of a sequence whose last element holds for ever.
template <class Sequence>
const auto& held(const Sequence& sequence, int step) {
  return sequence[std::min<std::size_t>(step, sequence.size() - 1)];
}

/// One robot's belief over time, as it is entered in a reservation table.
struct Track {
  static constexpr int origin = 0;  ///< the step of its first entries

  double radius = 0;
  std::vector<Vec3> positions;                         ///< up to its arrival
  std::shared_ptr<const std::vector<Spread>> spreads;  ///< no more of them than of `own_risk`
  std::vector<double> own_risk;                        ///< of obstacles, until nothing changes any more
  int expiry = kNever;  ///< the last step at which it is still safe and sure enough to be in its goal
  double longest_stride = std::numeric_limits<double>::infinity();  ///< no step moves it farther
  /// It follows an escort. It can then be planned again to outlast the others, so its expiry does not bind
  /// them.
  bool is_escorted = false;

  [[nodiscard]] int arrival() const { return static_cast<int>(positions.size()) - 1; }
  /// The step by which all others have to arrive.
  [[nodiscard]] int binding_expiry() const { return is_escorted ? kNever : expiry; }
  [[nodiscard]] int settled() const { return static_cast<int>(own_risk.size()) - 1; }
  [[nodiscard]] const Vec3& position(int step) const { return held(positions, step); }
  [[nodiscard]] const Spread& spread(int step) const { return held(*spreads, step); }
};

using TrackPtr = std::shared_ptr<const Track>;

}  // namespace ccmrmp
