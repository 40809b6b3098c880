// Normal numbers are drawn in single precision, which fills twice the lanes. Their error of 1e-5 is far below
// that of any sample. Nothing here is fused, so every instruction set draws the very same numbers.
#include "ccmrmp/simd/pack.hpp"
#include "ccmrmp/simd/runs.hpp"

namespace ccmrmp::simd::CCMRMP_ISA {
namespace {

#if CCMRMP_LANES == 1
using Floats = float;
using Words = std::uint32_t;
Floats to_floats(Words words) { return static_cast<float>(words); }
Floats root_of(Floats x) { return std::sqrt(x); }
void store_widened(double* to, Floats x) { *to = x; }
#else
using Floats = float __attribute__((vector_size(sizeof(Pack))));
using Words = std::uint32_t __attribute__((vector_size(sizeof(Pack))));
using SignedWords = std::int32_t __attribute__((vector_size(sizeof(Pack))));
/// For words below 2³¹.
Floats to_floats(Words words) {
  return __builtin_convertvector(reinterpret_cast<SignedWords>(words), Floats);
}
#if CCMRMP_LANES == 4
Floats root_of(Floats x) { return _mm256_sqrt_ps(x); }
void store_widened(double* to, Floats x) {
  store(to, _mm256_cvtps_pd(_mm256_castps256_ps128(x)));
  store(to + kLanes, _mm256_cvtps_pd(_mm256_extractf128_ps(x, 1)));
}
#else
Floats root_of(Floats x) { return _mm512_maskz_sqrt_ps(0xFFFF, x); }
void store_widened(double* to, Floats x) {
  store(to, _mm512_maskz_cvtps_pd(0xFF, _mm512_extractf32x8_ps(x, 0)));
  store(to + kLanes, _mm512_maskz_cvtps_pd(0xFF, _mm512_extractf32x8_ps(x, 1)));
}
#endif
#endif

constexpr int kWordLanes = sizeof(Words) / sizeof(std::uint32_t);

template <class To>
To bits_at(const void* from) {
  To to;
  std::memcpy(&to, from, sizeof to);
  return to;
}

/// xoshiro128+ (Blackman and Vigna 2021). Its lowest bits are weak, and count for next to nothing here.
struct Generator {
  Words a, b, c, d;

  Words next() {
    const Words result = a + d, shifted = b << 9U;
    c ^= a;
    d ^= b;
    b ^= c;
    a ^= d;
    c ^= shifted;
    d = (d << 11U) | (d >> 21U);
    return result;
  }
};

/// −2 log(x / 2³¹), from x = m 2^e with m near 1, and log m = 2 atanh((m − 1) / (m + 1)).
Floats squared_radius(Floats x) {
  constexpr std::uint32_t kOne = 0x3F800000, kRootHalf = 0x3F3504F3, kFraction = 0x007FFFFF;
  const Words shifted = bits_at<Words>(&x) + (kOne - kRootHalf), reduced = (shifted & kFraction) + kRootHalf;
  const auto mantissa = bits_at<Floats>(&reduced);
  const Floats s = (mantissa - 1.0F) / (mantissa + 1.0F), z = s * s;
  return to_floats((127U + 31U) - (shifted >> 23U)) * 1.38629436F -
         s * ((4.0F + z * (4.0F / 3)) + (z * z) * (4.0F / 5 + z * (4.0F / 7)));
}

}  // namespace

// Box and Muller (1958). The radius takes 31 bits, and so reaches 6.5. Short loops overlap better in the
// processor than one long chain would.
void draw_normals(std::uint32_t* state, int rows, int width, double* out) {
  Floats radii[kMostRuns / kWordLanes], angles[kMostRuns / kWordLanes];
  const int packs = width / kWordLanes;
  for (int row = 0; row < rows; row += 2) {
    for (int i = 0; i < packs; ++i) {
      std::uint32_t* const at = &state[i * kWordLanes];
      Generator random{bits_at<Words>(at), bits_at<Words>(&at[width]), bits_at<Words>(&at[2 * width]),
                       bits_at<Words>(&at[3 * width])};
      radii[i] = to_floats((random.next() >> 1U) | 1U);
      angles[i] = to_floats(random.next() >> 8U) * (3.14159265F / (1U << 24U)) - 1.57079633F;
      std::memcpy(at, &random.a, sizeof(Words));
      std::memcpy(&at[width], &random.b, sizeof(Words));
      std::memcpy(&at[2 * width], &random.c, sizeof(Words));
      std::memcpy(&at[3 * width], &random.d, sizeof(Words));
    }
    for (int i = 0; i < packs; ++i) radii[i] = root_of(squared_radius(radii[i]));
    for (int i = 0; i < packs; ++i) {
      // Half of the angle, within a quarter turn of 0. The polynomials are least-squares fits there.
      const Floats half = angles[i], z = half * half, zz = z * z;
      const Floats sine =
          half * ((0.999996594F - z * 0.166648206F) + zz * (0.00830625724F - z * 0.000183619678F));
      const Floats cosine = (0.999999953F - z * 0.499999049F) +
                            zz * ((0.0416635745F - z * 0.00138536331F) + zz * 2.31523901e-05F);
      const Floats scaled = (radii[i] + radii[i]) * sine;
      store_widened(&out[row * width + i * kWordLanes], radii[i] - scaled * sine);
      store_widened(&out[(row + 1) * width + i * kWordLanes], scaled * cosine);
    }
  }
}

}  // namespace ccmrmp::simd::CCMRMP_ISA
