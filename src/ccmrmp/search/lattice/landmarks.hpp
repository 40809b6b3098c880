#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>
#include <cstdlib>
#include <vector>

#ifdef __SSE2__
#include <emmintrin.h>
#endif

namespace ccmrmp {

/// The costs from each vertex of a lattice to a few landmarks. By the triangle inequality they bound the
/// cost between any two vertices, walls and risks included (Goldberg and Harrelson 2005).
struct Landmarks {
  static constexpr int kCount = 8;
  static constexpr int kFarthest = 32767;  ///< higher costs are cut to this, which keeps the bound consistent
  using Costs = std::array<std::int16_t, kCount>;

  static int least_cost(const Costs& a, const Costs& b) {
#ifdef __SSE2__
    const __m128i gap = _mm_sub_epi16(std::bit_cast<__m128i>(a), std::bit_cast<__m128i>(b));
    __m128i most = _mm_max_epi16(gap, _mm_sub_epi16(_mm_setzero_si128(), gap));
    most = _mm_max_epi16(most, _mm_srli_si128(most, 8));
    most = _mm_max_epi16(most, _mm_srli_si128(most, 4));
    return _mm_extract_epi16(_mm_max_epi16(most, _mm_srli_si128(most, 2)), 0);
#else
    int most = 0;
    for (int i = 0; i < kCount; ++i) most = std::max(most, std::abs(a[i] - b[i]));
    return most;
#endif
  }

  std::vector<Costs> costs;  ///< by vertex; empty if there are no landmarks
};

}  // namespace ccmrmp
