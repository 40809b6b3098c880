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

#if CCMRMP_LANES == 1
/// Whether some lane is above the limit.
inline bool any_above(Floats x, float limit) { return x > limit; }
inline Floats root_of(Floats x) { return std::sqrt(x); }
inline void store_as_doubles(double* to, Floats x) { *to = x; }
#elif CCMRMP_LANES == 2
inline bool any_above(Floats x, float limit) { return vmaxvq_u32(vcgtq_f32(x, splat_floats(limit))) != 0; }
inline Floats root_of(Floats x) { return vsqrtq_f32(x); }
inline void store_as_doubles(double* to, Floats x) {
  store(to, vcvt_f64_f32(vget_low_f32(x)));
  store(to + kLanes, vcvt_high_f64_f32(x));
}
#elif CCMRMP_LANES == 4
inline bool any_above(Floats x, float limit) {
  return _mm256_movemask_ps(_mm256_cmp_ps(x, splat_floats(limit), _CMP_GT_OQ)) != 0;
}
inline Floats root_of(Floats x) { return _mm256_sqrt_ps(x); }
inline void store_as_doubles(double* to, Floats x) {
  store(to, _mm256_cvtps_pd(_mm256_castps256_ps128(x)));
  store(to + kLanes, _mm256_cvtps_pd(_mm256_extractf128_ps(x, 1)));
}
#else
inline bool any_above(Floats x, float limit) {
  return _mm512_cmp_ps_mask(x, splat_floats(limit), _CMP_GT_OQ) != 0;
}
inline Floats root_of(Floats x) { return _mm512_maskz_sqrt_ps(0xFFFF, x); }
inline void store_as_doubles(double* to, Floats x) {
  store(to, _mm512_maskz_cvtps_pd(0xFF, _mm512_extractf32x8_ps(x, 0)));
  store(to + kLanes, _mm512_maskz_cvtps_pd(0xFF, _mm512_extractf32x8_ps(x, 1)));
}
#endif

/// Reads the words as signed.
inline Floats to_floats(Words words) {
#if CCMRMP_LANES == 1
  return static_cast<float>(static_cast<std::int32_t>(words));
#else
  using SignedWords = std::int32_t __attribute__((vector_size(sizeof(Pack))));
  return __builtin_convertvector(reinterpret_cast<SignedWords>(words), Floats);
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
