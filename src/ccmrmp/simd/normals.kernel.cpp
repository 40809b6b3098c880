// Normal numbers are drawn in single precision, which fills twice the lanes. Their error of 1e-5 is far below
// that of any sample. Nothing here is fused, so every instruction set draws the very same numbers.
#include "ccmrmp/simd/float_pack.hpp"
#include "ccmrmp/simd/runs.hpp"

namespace ccmrmp::simd::CCMRMP_ISA {
namespace {

void store_normals(double* to, Floats x) { store_as_doubles(to, x); }
void store_normals(float* to, Floats x) { store_floats(to, x); }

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

/// With |x| = m 2^e and m near 2³¹, −2 log(|x| / 2³¹) = whole − 4 atanh(ratio).
struct Logarithm {
  Floats whole;  ///< −2 e log 2
  Floats ratio;  ///< (m − 2³¹) / (m + 2³¹)
};

Logarithm split_logarithm(Floats x) {
  constexpr std::uint32_t kLeastMantissa = 0x4EB504F3, kExponent = 0xFF800000;
  const Words size = bits_at<Words>(&x) & ~kSign;
  const Words exponent = (size - kLeastMantissa) & kExponent, reduced = size - exponent;
  const auto mantissa = bits_at<Floats>(&reduced);
  return {to_floats(exponent) * (-1.38629436F / 0x1p23F), (mantissa - 0x1p31F) / (mantissa + 0x1p31F)};
}

/// √(−2 log(|x| / 2³¹)), with the sign of x.
Floats signed_radius(Floats x, const Logarithm& parts) {
  const Floats s = parts.ratio, z = s * s;
  const Floats radius = root_of(parts.whole - s * (4.00000167F + z * (1.33288215F + z * 0.830340487F)));
  const Words result = bits_at<Words>(&radius) | (bits_at<Words>(&x) & kSign);
  return bits_at<Floats>(&result);
}

/// Draws 2 · `Pairs` rows. Short loops overlap better in the processor than one long chain would.
template <int Pairs, class Real>
void draw_pairs(std::uint32_t* __restrict state, int width, Real* __restrict out) {
  Floats radii[Pairs][kMostRuns / kWordLanes], angles[Pairs][kMostRuns / kWordLanes];
  const int packs = width / kWordLanes;
  for (int i = 0; i < packs; ++i) {
    std::uint32_t* const at = &state[i * kWordLanes];
    Generator random{bits_at<Words>(at), bits_at<Words>(&at[width]), bits_at<Words>(&at[2 * width]),
                     bits_at<Words>(&at[3 * width])};
    const Words turns = random.next();
    for (int pair = 0; pair < Pairs; ++pair) {
      radii[pair][i] = to_floats(random.next() | 1U);
      angles[pair][i] = to_floats(pair == 0 ? turns : (turns << 16U) | 0x8000U) * (1.57079633F / 0x1p31F);
    }
    std::memcpy(at, &random.a, sizeof(Words));
    std::memcpy(&at[width], &random.b, sizeof(Words));
    std::memcpy(&at[2 * width], &random.c, sizeof(Words));
    std::memcpy(&at[3 * width], &random.d, sizeof(Words));
  }
  for (int pair = 0; pair < Pairs; ++pair) {
    Logarithm parts[kMostRuns / kWordLanes];
    for (int i = 0; i < packs; ++i) parts[i] = split_logarithm(radii[pair][i]);
    for (int i = 0; i < packs; ++i) radii[pair][i] = signed_radius(radii[pair][i], parts[i]);
    for (int i = 0; i < packs; ++i) {
      const Floats angle = angles[pair][i], z = angle * angle;
      const Floats sine = (0.9999966F - z * 0.166648233F) + (z * z) * (0.00830628321F - z * 0.000183626693F);
      const Floats cosine =
          (0.999993247F - z * 0.499912084F) + (z * z) * (0.0414873595F - z * 0.00127110328F);
      store_normals(&out[2 * pair * width + i * kWordLanes], (radii[pair][i] * angle) * sine);
      store_normals(&out[(2 * pair + 1) * width + i * kWordLanes], radii[pair][i] * cosine);
    }
  }
}

template <class Real>
void draw_rows(std::uint32_t* state, int rows, int width, Real* out) {
  int row = 0;
  for (; row + 2 < rows; row += 4) draw_pairs<2>(state, width, &out[row * width]);
  if (row < rows) draw_pairs<1>(state, width, &out[row * width]);
}

}  // namespace

// Box and Muller (1958). The radius takes 31 bits, and so reaches 6.5. Its sign picks a half of the circle,
// and at least 16 bits the angle within that half. The polynomials are least-squares fits.
void draw_normals(std::uint32_t* state, int rows, int width, double* out) {
  draw_rows(state, rows, width, out);
}

void draw_float_normals(std::uint32_t* state, int rows, int width, float* out) {
  draw_rows(state, rows, width, out);
}

}  // namespace ccmrmp::simd::CCMRMP_ISA
