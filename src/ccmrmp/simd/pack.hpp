// A register's worth of doubles, for `.kernel.cpp` files alone: one in the portable build, two with NEON,
// four with AVX2 and eight with AVX-512. Arithmetic, comparisons and `mask ? a : b` work on it in every
// build.
#pragma once

#include <cstdint>
#include <cstring>

#if CCMRMP_LANES == 1
#include <cmath>
#elif CCMRMP_LANES == 2
#include <arm_neon.h>
#else
#include <immintrin.h>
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
#if CCMRMP_LANES == 2
inline Pack multiply_add(Pack a, Pack b, Pack c) { return vfmaq_f64(c, a, b); }
inline Pack root(Pack a) { return vsqrtq_f64(a); }
inline unsigned at_most(Pack a, Pack b) {
  return static_cast<unsigned>(vaddvq_u64(vandq_u64(vcleq_f64(a, b), uint64x2_t{1, 2})));
}
#elif CCMRMP_LANES == 4
inline Pack multiply_add(Pack a, Pack b, Pack c) { return _mm256_fmadd_pd(a, b, c); }
inline Pack root(Pack a) { return _mm256_sqrt_pd(a); }
inline unsigned at_most(Pack a, Pack b) { return _mm256_movemask_pd(_mm256_cmp_pd(a, b, _CMP_LE_OQ)); }
#else
inline Pack multiply_add(Pack a, Pack b, Pack c) { return _mm512_fmadd_pd(a, b, c); }
inline Pack root(Pack a) { return _mm512_maskz_sqrt_pd(0xFF, a); }
inline unsigned at_most(Pack a, Pack b) { return _mm512_cmp_pd_mask(a, b, _CMP_LE_OQ); }
#endif
#endif

inline Pack splat(double value) { return value - Pack{}; }  // unlike adding 0, this compiles to nothing
inline Pack lesser(Pack a, Pack b) { return a < b ? a : b; }
inline Pack greater(Pack a, Pack b) { return a > b ? a : b; }

inline Pack load(const double* from) {
  Pack pack;
  std::memcpy(&pack, from, sizeof pack);
  return pack;
}

inline void store(double* to, Pack pack) { std::memcpy(to, &pack, sizeof pack); }

/// For the end of an array, where only `left` values may remain. Lanes past them repeat the first.
inline Pack load(const double* from, std::size_t left) {
  if (kLanes == 1 || left >= kLanes) return load(from);
  double padded[kLanes];
  for (std::size_t lane = 0; lane < kLanes; ++lane) padded[lane] = from[lane < left ? lane : 0];
  return load(padded);
}

inline void store(double* to, std::size_t left, Pack pack) {
  if (kLanes == 1 || left >= kLanes) return store(to, pack);
  std::memcpy(to, &pack, left * sizeof(double));
}

/// Whether a comparison holds in some lane.
template <class Mask>
bool any(Mask mask) {
  return at_most(mask ? splat(0) : splat(1), splat(0)) != 0;
}

/// Coefficients run from the highest power down.
template <std::size_t Count>
Pack polynomial(const double (&coefficients)[Count], Pack x) {
  Pack value = splat(coefficients[0]);
  for (std::size_t i = 1; i < Count; ++i) value = multiply_add(value, x, splat(coefficients[i]));
  return value;
}

/// exp(x) for |x| < 700, within 1e-9 of it.
inline Pack exponential(Pack x) {
#if CCMRMP_LANES == 1
  return std::exp(x);
#else
  constexpr double kRounder = 0x1.8p52 + 1023;  // adding it leaves the exponent field of 2^n in the low bits
  constexpr double kTaylor[] = {1. / 40320, 1. / 5040, 1. / 720, 1. / 120, 1. / 24, 1. / 6, 1. / 2, 1, 1};
  const Pack rounded = multiply_add(x, splat(1.4426950408889634), splat(kRounder));
  const Pack rest = multiply_add(rounded - kRounder, splat(-0.6931471805599453), x);
  return polynomial(kTaylor, rest) * reinterpret_cast<Pack>(reinterpret_cast<Bits>(rounded) << 52);
#endif
}

}  // namespace ccmrmp::simd::CCMRMP_ISA
