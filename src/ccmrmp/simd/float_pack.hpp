// A register's worth of floats, for `.kernel.cpp` files alone: twice the lanes of pack.hpp. In the portable
// build it is one float. Nothing here is fused, so every instruction set gives the very same numbers.
#pragma once

#include "ccmrmp/simd/pack.hpp"

/// Inlines all that a kernel calls, so that its registers stay out of memory.
#ifdef __GNUC__
#define CCMRMP_FLATTEN [[gnu::flatten]]
#else
#define CCMRMP_FLATTEN
#endif

namespace ccmrmp::simd::CCMRMP_ISA {

#if CCMRMP_LANES == 1
using Floats = float;
using Words = std::uint32_t;
#else
using Floats = float __attribute__((vector_size(sizeof(Pack))));
using Words = std::uint32_t __attribute__((vector_size(sizeof(Pack))));
#endif

inline constexpr int kWordLanes = kLanes == 1 ? 1 : 2 * kLanes;
inline constexpr std::uint32_t kSign = 0x80000000;

template <class To>
To bits_at(const void* from) {
  To to;
  std::memcpy(&to, from, sizeof to);
  return to;
}

inline Floats load_floats(const float* from) { return bits_at<Floats>(from); }
inline void store_floats(float* to, Floats x) { std::memcpy(to, &x, sizeof x); }
inline Floats splat_floats(float value) { return value - Floats{}; }

/// Whether some lane is above the limit.
inline bool any_above(Floats x, float limit) {
#if CCMRMP_LANES == 1
  return x > limit;
#elif CCMRMP_LANES == 4
  return _mm256_movemask_ps(_mm256_cmp_ps(x, splat_floats(limit), _CMP_GT_OQ)) != 0;
#else
  return _mm512_cmp_ps_mask(x, splat_floats(limit), _CMP_GT_OQ) != 0;
#endif
}

/// The greatest size among the numbers that it is shown. It is NaN if any of them is.
class GreatestSize {
 public:
  void take(Floats x) {
    const Words size = bits_at<Words>(&x) & ~kSign;
    most_ = size > most_ ? size : most_;
  }

  [[nodiscard]] float value() const {
    std::uint32_t lanes[kWordLanes], most = 0;
    std::memcpy(lanes, &most_, sizeof lanes);
    for (const std::uint32_t lane : lanes) most = lane > most ? lane : most;
    return bits_at<float>(&most);
  }

 private:
  Words most_{};
};

}  // namespace ccmrmp::simd::CCMRMP_ISA
