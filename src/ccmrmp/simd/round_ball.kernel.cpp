// An upper bound on the noncentral chi-squared distribution function in 2 and 3 dimensions. Below, a is the
// ball's radius and b the distance to its centre, both in deviations.
#include "ccmrmp/simd/round_ball.hpp"

#include "ccmrmp/simd/pack.hpp"

namespace ccmrmp::simd::CCMRMP_ISA {
namespace {

constexpr double kWide = 7;   // from this a on, closed forms are within 1%
constexpr double kFar = 7.2;  // beyond this b - a, a half-plane holds under kFarRisk
constexpr double kFarRisk = 4e-13;
constexpr double kRounding = 1 + 1e-6;  // covers the errors of `exponential` and `mills_ratio`
constexpr double kRest = 2e-4;          // the series stops when at most this share is left
constexpr int kMostTerms = 128;         // a < kWide and b - a < kFar need under 90

/// `of[n]` is 1 / (n / 2), for the series' recurrences.
struct Reciprocals {
  double of[2 * kMostTerms + 8] = {};

  constexpr Reciprocals() {
    for (int halves = 1; halves < 2 * kMostTerms + 8; ++halves) of[halves] = 2.0 / halves;
  }
};
constexpr Reciprocals kOverHalves;

/// P = exp(-x - y) sum_j x^(j + dim/2) / (j + dim/2)! sum_(k <= j) y^k / k!, with x = a^2 / 2, y = b^2 / 2.
/// The ratio of a term to the one before is at most `fall`, which shrinks, so a geometric series bounds the
/// rest.
Pack series(Pack x, Pack y, int dim) {
  Pack outer = dim == 2 ? x : x * root(x) * 0.7522527780636751;  // 1 / (3/2)!
  Pack inner = splat(1), inners = inner, sum = outer;
  for (int j = 1; j < kMostTerms;) {
    for (const int stop = j + 4; j < stop; ++j) {
      outer *= x * kOverHalves.of[2 * j + dim];
      inner *= y * kOverHalves.of[2 * j];
      inners += inner;
      sum = multiply_add(outer, inners, sum);
    }
    const Pack fall =
        x * kOverHalves.of[2 * j + dim] * multiply_add(y, splat(kOverHalves.of[2 * j]), splat(1));
    const Pack next = outer * inners * fall, allowed = kRest * sum * (1 - fall);
    if (at_most(next, allowed) == kAllLanes) return (1 + kRest) * sum * exponential(-x - y);
    outer =
        next <= allowed ? splat(0) : outer;  // a lane that is done rests, so that neighbours cannot change it
  }
  return splat(1);
}

/// P(Z > z) / density(z) for 0 <= z <= 8.5: a Chebyshev interpolant in 4 / (4 + z), within 1e-8 of it.
Pack mills_ratio(Pack z) {
  constexpr double kCoefficients[] = {0.020775701312772777, -0.03633229821890736, -0.17837239472356248,
                                      0.5193709961539225,   -0.3792304708053842,  0.4635395146629148,
                                      0.08414419961531595,  0.26312100407269057,  0.24606391370223893,
                                      0.25023397325344954};
  const Pack t = 4 / (4 + z);
  return t * polynomial(kCoefficients, t);
}

/// In 3D the exact formula, less a term under 1e-6 of the last. In 2D the Rice density of the distance r is
/// at most density(r - b) sqrt(r b + 0.43) / b, because 2 pi (t exp(-t) I0(t))^2 < t + 0.42; Jensen's
/// inequality then takes the root out of the integral.
Pack closed_form(Pack a, Pack b, int dim) {
  const Pack z = lesser(greater(b - a, splat(-kFar)), splat(kFar));
  const Pack density = 0.3989422804014327 * exponential(-0.5 * z * z);
  const Pack tail = density * mills_ratio(greater(z, -z));
  const Pack half_plane = z > 0 ? tail : 1 - tail;
  const Pack over_b = 1 / greater(b, splat(1));
  if (dim == 3) return half_plane - (1 - 1e-6) * density * over_b;
  return root(half_plane * (half_plane * (1 + 0.43 * over_b * over_b) - density * over_b));
}

Pack bound(Pack distance_squared, Pack variance, Pack radius, int dim) {
  const Pack scale = 1 / root(variance), a = radius * scale, b = root(distance_squared) * scale;
  // Without noise b - a is NaN, and so the answer is 0 or 1. With NaN in the input it is 1.
  const Pack sure = variance == 0 ? (distance_squared > radius * radius ? splat(0) : splat(1)) : splat(1);
  const Pack gap = variance > 0 ? b - a : splat(-2 * kFar);
  const auto near = (gap <= kFar) & (gap >= -kFar);
  const auto narrow = near & (a < kWide), wide = near & (a >= kWide);
  Pack risk = gap > kFar ? splat(kFarRisk) : sure;
  if (any(narrow))
    risk = narrow ? series(narrow ? 0.5 * a * a : splat(0), narrow ? 0.5 * b * b : splat(0), dim) : risk;
  if (any(wide)) risk = wide ? closed_form(a, b, dim) : risk;
  return lesser(risk * kRounding, splat(1));
}

}  // namespace

void round_ball(const double* distance_squared, const double* variance, const double* radius,
                std::size_t count, int dim, double* out) {
  for (std::size_t i = 0; i < count; i += kLanes) {
    const std::size_t left = count - i;
    store(out + i, left,
          bound(load(distance_squared + i, left), load(variance + i, left), load(radius + i, left), dim));
  }
}

}  // namespace ccmrmp::simd::CCMRMP_ISA
