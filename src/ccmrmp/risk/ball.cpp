#include "ccmrmp/risk/ball.hpp"

#include <array>
#include <cmath>

#include "ccmrmp/risk/principal_axes.hpp"
#include "ccmrmp/risk/quadratic_form.hpp"
#include "ccmrmp/simd/round_ball.hpp"

namespace ccmrmp {
namespace {

using quadratic_form::Bracket;

constexpr double kBallError = 3e-3;

/// `rounding` is the share by which the squared radius is moved, to cover the rounding of lengths.
Bracket bracket(const Vec3& offset, const Spread& spread, double radius, int dim, double rounding) {
  using quadratic_form::kNegligible, quadratic_form::kSure;
  const double distance = offset.norm(), gap = distance - radius;
  if (!std::isfinite(gap + spread.deviation)) return {0, 1};
  if (gap > kSure * spread.deviation) return {0, spread.deviation > 0 ? kNegligible / 100 : 0};
  if (gap <= -kSure * spread.deviation) return {spread.deviation > 0 ? 1 - kNegligible : 1, 1};
  std::array<quadratic_form::Axis, 3> axes{};
  if (spread.round) {
    axes.fill({0, spread.deviation});
    axes[dim - 1].mean = distance;
  } else {
    const PrincipalAxes frame(spread);
    for (int i = 0; i < dim; ++i) {
      axes[i] = {std::abs(frame.directions.col(i).dot(offset)), frame.deviations[i]};
    }
  }
  const Bracket found =
      quadratic_form::at_most(std::span(axes).first(dim), radius * radius * (1 + rounding), kBallError);
  if (std::isnan(found.lower + found.upper)) return {0, 1};
  return {std::max(0.0, found.lower * (1 - 5 * kNegligible) - kNegligible),
          std::min(1.0, found.upper * (1 + 1e-9) + kNegligible)};
}

}  // namespace

double ball_upper(const Vec3& offset, const Spread& spread, double radius, int dim) {
  if (spread.round) return round_ball_upper(offset.squaredNorm(), spread.variance, radius, dim);
  return bracket(offset, spread, radius, dim, 4e-15).upper;
}

double ball_lower(const Vec3& offset, const Spread& spread, double radius, int dim) {
  return bracket(offset, spread, radius, dim, -4e-15).lower;
}

double round_ball_upper(double distance_squared, double variance, double radius, int dim) {
  double risk = 1;
  simd::portable::round_ball(&distance_squared, &variance, &radius, 1, dim, &risk);
  return risk;
}

void round_ball_upper(std::span<const double> distance_squared, std::span<const double> variance,
                      std::span<const double> radius, int dim, std::span<double> out) {
  CCMRMP_DISPATCH(round_ball)(distance_squared.data(), variance.data(), radius.data(), out.size(), dim,
                              out.data());
}

}  // namespace ccmrmp
