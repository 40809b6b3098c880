// A register's worth of doubles, for `.kernel.cpp` files alone. In the portable build it is one double.
// Arithmetic, comparisons and `mask ? a : b` work on it in every build.
#pragma once

#include <cstdint>
#include <cstring>

#if CCMRMP_LANES > 1
#include <immintrin.h>
#else
#include <cmath>
#endif

namespace ccmrmp::simd::CCMRMP_ISA {

inline constexpr int kLanes = CCMRMP_LANES;

#if CCMRMP_LANES == 1
using Pack = double;
using Bits = std::uint64_t;
inline Pack multiply_add(Pack a, Pack b, Pack c) { return a * b + c; }
inline Pack root(Pack a) { return std::sqrt(a); }
/// Bit i is set where lane i of `a` is at most that of `b`.
inline unsigned at_most(Pack a, Pack b) { return a <= b ? 1U : 0U; }
#else
using Pack = double __attribute__((vector_size(8 * CCMRMP_LANES)));
using Bits = std::uint64_t __attribute__((vector_size(8 * CCMRMP_LANES)));
#if CCMRMP_LANES == 4
inline Pack multiply_add(Pack a, Pack b, Pack c) { return _mm256_fmadd_pd(a, b, c); }
inline Pack root(Pack a) { return _mm256_sqrt_pd(a); }
inline unsigned at_most(Pack a, Pack b) { return _mm256_movemask_pd(_mm256_cmp_pd(a, b, _CMP_LE_OQ)); }
#else
inline Pack multiply_add(Pack a, Pack b, Pack c) { return _mm512_fmadd_pd(a, b, c); }
inline Pack root(Pack a) { return _mm512_maskz_sqrt_pd(0xFF, a); }
inline unsigned at_most(Pack a, Pack b) { return _mm512_cmp_pd_mask(a, b, _CMP_LE_OQ); }
#endif
#endif

inline Pack splat(double value) { return Pack{} + value; }
inline Pack lesser(Pack a, Pack b) { return a < b ? a : b; }
inline Pack greater(Pack a, Pack b) { return a > b ? a : b; }

inline Pack load(const double* from) {
  Pack pack;
  std::memcpy(&pack, from, sizeof pack);
  return pack;
}

inline void store(double* to, Pack pack) { std::memcpy(to, &pack, sizeof pack); }

}  // namespace ccmrmp::simd::CCMRMP_ISA
