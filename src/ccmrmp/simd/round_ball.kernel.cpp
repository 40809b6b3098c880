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
constexpr int kMostTerms = 72;

/// Packs that go through each stage side by side, since one alone would mostly wait for its own last result.
constexpr std::size_t kWays = kLanes == 1 ? 1 : 4;
using Packs = Pack[kWays];

/// `of[k]` is 1 / (k + shift)!.
struct InverseFactorials {
  double of[kMostTerms + 1] = {};

  constexpr InverseFactorials(double shift, double first) {
    of[0] = first;
    for (int k = 1; k <= kMostTerms; ++k) of[k] = of[k - 1] / (k + shift);
  }
};
constexpr InverseFactorials kWhole(0, 1), kPlane(1, 1), kSpace(1.5, 0.7522527780636751);

/// With x = a^2 / 2 and y = b^2 / 2, P is exp(-x - y) x^(dim/2) times what this bounds:
///   sum_k (x y)^k g_k / k!,   where   g_k = sum_m x^m / (k + m + dim/2)!.
/// Both go by Horner's rule. From `Terms` on each falls faster than a geometric series of some ratio r, so it
/// starts at 1 + 2 r >= 1 / (1 - r) times that term. The caller sees to r <= 1/2.
template <int Terms>
void series(const Packs& x, const Packs& xy, int dim, Packs& out) {
  const InverseFactorials& shifted = dim == 2 ? kPlane : kSpace;
  Packs g, sum;
  for (std::size_t w = 0; w < kWays; ++w) {
    g[w] = shifted.of[Terms] * multiply_add(x[w], splat(2.0 / (Terms + 2)), splat(1));
    sum[w] =
        g[w] * kWhole.of[Terms] * multiply_add(xy[w], splat(2.0 / ((Terms + 1) * (Terms + 2))), splat(1));
  }
  for (int k = Terms - 1; k >= 0; --k) {
    for (std::size_t w = 0; w < kWays; ++w) {
      g[w] = multiply_add(g[w], x[w], splat(shifted.of[k]));
      sum[w] = multiply_add(sum[w], xy[w], g[w] * kWhole.of[k]);
    }
  }
  for (std::size_t w = 0; w < kWays; ++w) out[w] = sum[w];
}

/// Replaces the sums of the lanes whose x or x y is past what a shorter series does for.
template <int Terms>
bool lengthen(const Packs& x, const Packs& xy, int dim, double most_x, double most_xy, Packs& sum) {
  auto past = (x[0] > most_x) | (xy[0] > most_xy);
  for (std::size_t w = 1; w < kWays; ++w) past |= (x[w] > most_x) | (xy[w] > most_xy);
  if (!any(past)) return false;
  Packs longer;
  series<Terms>(x, xy, dim, longer);
  for (std::size_t w = 0; w < kWays; ++w) sum[w] = ((x[w] > most_x) | (xy[w] > most_xy)) ? longer[w] : sum[w];
  return true;
}

/// For a < kWide and b - a <= kFar, where x < 24.5 and x y < 2471. Each lane takes the shortest series that
/// does for it, so that its neighbours cannot change its answer.
void add_narrow_bound(const Packs& x, const Packs& y, int dim, Packs& risk) {
  Packs xy, sum;
  for (std::size_t w = 0; w < kWays; ++w) xy[w] = x[w] * y[w];
  series<14>(x, xy, dim, sum);
  if (lengthen<32>(x, xy, dim, 5, 64, sum)) lengthen<kMostTerms>(x, xy, dim, 16, 500, sum);
  for (std::size_t w = 0; dim == 3 && w < kWays; ++w) sum[w] *= root(x[w]);
  for (std::size_t w = 0; w < kWays; ++w) risk[w] += sum[w] * x[w] * exponential(-x[w] - y[w]);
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
/// at most density(r - b) sqrt(r b + 0.42) / b, because 2 pi (t exp(-t) I0(t))^2 < t + 0.42; Jensen's
/// inequality then takes the root out of the integral.
Pack closed_form(Pack a, Pack b, int dim) {
  const Pack z = lesser(greater(b - a, splat(-kFar)), splat(kFar));
  const Pack density = 0.3989422804014327 * exponential(-0.5 * z * z);
  const Pack tail = density * mills_ratio(greater(z, -z));
  const Pack half_plane = z > 0 ? tail : 1 - tail;
  const Pack over_b = 1 / greater(b, splat(1));
  if (dim == 3) return half_plane - (1 - 1e-6) * density * over_b;
  return root(half_plane * (half_plane * (1 + 0.42 * over_b * over_b) - density * over_b));
}

/// The cases that are not for the series. Without noise the answer is 0 or 1; with NaN in the input it is 1.
Pack wide_bound(Pack distance_squared, Pack variance, Pack radius, int dim) {
  const Pack scale = 1 / root(variance), a = radius * scale, b = root(distance_squared) * scale;
  const Pack sure = ((variance == 0) & (distance_squared > radius * radius)) ? splat(0) : splat(1);
  const Pack gap = variance > 0 ? b - a : splat(-2 * kFar);
  return gap > kFar ? splat(kFarRisk) : (gap >= -kFar ? closed_form(a, b, dim) : sure);
}

}  // namespace

void round_ball(const double* distance_squared, const double* variance, const double* radius,
                std::size_t count, int dim, double* out) {
  for (std::size_t first = 0; first < count; first += kWays * kLanes) {
    Packs x, y, risk;  // x is 0 in the lanes that need no series, and it then adds nothing
    bool summing = false;
    for (std::size_t w = 0; w < kWays; ++w) {
      const std::size_t i = first + w * kLanes < count ? first + w * kLanes : first, left = count - i;
      const Pack squared = load(distance_squared + i, left), noise = load(variance + i, left);
      const Pack contact = load(radius + i, left), scale = 0.5 / noise;
      x[w] = contact * contact * scale;
      y[w] = squared * scale;
      const Pack excess = y[w] - x[w] - kFar * kFar / 2;  // tells b - a > kFar without a root
      const auto narrow = (x[w] < kWide * kWide / 2) & (y[w] >= 0) & (noise > 0);
      const auto near = narrow & ((excess <= 0) | (excess * excess <= 2 * kFar * kFar * x[w]));
      x[w] = near ? x[w] : splat(0);
      y[w] = near ? y[w] : splat(0);
      risk[w] = near ? splat(0) : splat(kFarRisk);
      if (any(!narrow)) risk[w] = narrow ? risk[w] : wide_bound(squared, noise, contact, dim);
      summing = summing || any(near);
    }
    if (summing) add_narrow_bound(x, y, dim, risk);
    for (std::size_t w = 0, i = first; w < kWays && i < count; ++w, i += kLanes) {
      store(out + i, count - i, lesser(risk[w] * kRounding, splat(1)));
    }
  }
}

}  // namespace ccmrmp::simd::CCMRMP_ISA
