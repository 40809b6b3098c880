#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <vector>

namespace ccmrmp {

/// The costs from each vertex of a roadmap to a few far-flung ones. By the triangle inequality they bound the
/// cost between any two vertices, walls and risks included (Goldberg and Harrelson 2005).
struct Landmarks {
  static constexpr int kCount = 8;
  static constexpr int kFarthest = 32767;  ///< higher costs are cut to this, which keeps the bound consistent
  using Costs = std::array<std::int16_t, kCount>;

  static int least_cost(const Costs& a, const Costs& b) {
    std::int16_t most = 0;
    for (int i = 0; i < kCount; ++i) {
      const auto gap = static_cast<std::int16_t>(a[i] - b[i]);
      most = std::max({most, gap, static_cast<std::int16_t>(-gap)});
    }
    return most;
  }

  std::vector<Costs> costs;  ///< by vertex; empty if there are no landmarks
};

}  // namespace ccmrmp
