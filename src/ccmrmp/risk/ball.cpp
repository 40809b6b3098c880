#include "ccmrmp/risk/ball.hpp"

#include <array>
#include <cmath>
#include <numbers>

#include "ccmrmp/risk/normal.hpp"
#include "ccmrmp/risk/principal_axes.hpp"
#include "ccmrmp/simd/round_ball.hpp"

namespace ccmrmp {
namespace {

constexpr double kNegligible = 1e-13;
constexpr double kSure = 8.2;          // deviations; beyond them lies under kNegligible, in 3D too
constexpr double kLongestSeries = 28;  // radius / deviation; exp(-28^2 / 2) is still far from underflow

struct Bracket {
  double lower, upper;

  bool within(double share) const {
    return upper - lower <= share * std::min(lower, 1 - upper) + kNegligible;
  }
};

/// One independent coordinate. Lists of them run from the narrowest to the widest.
struct Axis {
  double mean, deviation;

  /// P(|x| > bound)
  double beyond(double bound) const {
    if (deviation == 0) return mean > bound ? 1 : 0;
    return normal_tail((bound - mean) / deviation) + normal_tail((bound + mean) / deviation);
  }
};
using Axes = std::span<const Axis>;

/// Ruben (1962): |x|^2 / (least variance) is a mixture of central chi-squared variables, whose weights c_k
/// are positive and add up to 1. So P = sum_j p_j (c_0 + ... + c_j), with p_j = exp(-x) x^(j + n/2) / (j +
/// n/2)!. A partial sum is a lower bound, and the p_j that are left bound the rest. The weights obey 2k c_k =
/// sum_(m=1..k) c_(k-m) sum_i (ratio_i^m + m pull_i ratio_i^(m-1)), which two running sums keep.
Bracket series(Axes axes, double radius) {
  const double least = axes[0].deviation, x = (radius / least) * (radius / least) / 2;
  std::array<double, 3> ratio{}, pull{}, plain{}, counted{};
  double exponent = 0, weight = 1;
  for (std::size_t i = 0; i < axes.size(); ++i) {
    const double narrowing = least / axes[i].deviation, shift = axes[i].mean / axes[i].deviation;
    ratio[i] = 1 - narrowing * narrowing;
    pull[i] = shift * shift * narrowing * narrowing;
    exponent -= shift * shift / 2;
    weight *= narrowing;
  }
  if (exponent < -(kLongestSeries + kSure) * (kLongestSeries + kSure) / 2) return {0, kNegligible};
  weight *= std::exp(exponent);
  const double order = static_cast<double>(axes.size()) / 2;
  double poisson =
      x * std::exp(-x) * (axes.size() == 3 ? std::sqrt(x) * std::numbers::inv_sqrtpi * 4 / 3 : 1);
  double weights = weight, sum = poisson * weights;
  for (int k = 1;; ++k) {
    const double fall = x / (k + order);
    poisson *= fall;
    if (fall < 1 && k % 4 == 0) {
      const Bracket bracket{sum, sum + poisson / (1 - fall)};
      if (bracket.within(1e-4)) return bracket;
    }
    double next = 0;
    for (std::size_t i = 0; i < 3; ++i) {
      plain[i] = weight + ratio[i] * plain[i];
      counted[i] = plain[i] + ratio[i] * counted[i];
      next += ratio[i] * plain[i] + pull[i] * counted[i];
    }
    weight = next * (0.5 / k);
    weights += weight;
    sum += poisson * weights;
  }
}

Bracket in_ball(Axes axes, double radius, int most_strips);

/// Cuts the ball across the narrowest axis. Within a strip the chance lies between those of the two
/// cross-sections that bound it. The strips that leave most doubt are halved, until little is left.
Bracket strips(Axes axes, double radius, int most_strips) {
  struct Cut {
    double place, beyond;
    Bracket section;
    int next;
  };
  const Axis& axis = axes[0];
  const auto cut_at = [&](double place, int next) {
    const double section = std::sqrt((radius - place) * (radius + place));
    return Cut{place, axis.beyond(place), in_ball(axes.subspan(1), section, most_strips / 8), next};
  };
  const double first = std::max(0.0, axis.mean - kSure * axis.deviation);
  const double last = std::min(radius, axis.mean + kSure * axis.deviation);
  if (first > last) return {0, kNegligible};
  std::array<Cut, 1024> cuts;
  cuts[0] = cut_at(first, 1);
  cuts[1] = cut_at(last, 0);
  // What rounding leaves outside the cuts, where the deviation is lost beside the mean, counts as inside.
  const double uncut = 1 - cuts[0].beyond + (last < radius ? cuts[1].beyond : 0);
  const auto share = [&](const Cut& inner) {
    const Cut& outer = cuts[inner.next];
    const double mass = inner.beyond - outer.beyond;
    return Bracket{mass * outer.section.lower, mass * inner.section.upper};
  };
  for (int count = 2;;) {
    Bracket total{0, uncut};
    for (int i = 0; cuts[i].next != 0; i = cuts[i].next) {
      total.lower += share(cuts[i]).lower;
      total.upper += share(cuts[i]).upper;
    }
    const int before = count;
    if (total.within(0.01)) return total;
    const double usual = (total.upper - total.lower) / count;
    for (int i = 0; i < before && count < most_strips; ++i) {
      if (cuts[i].next == 0 || share(cuts[i]).upper - share(cuts[i]).lower < usual) continue;
      cuts[count] = cut_at((cuts[i].place + cuts[cuts[i].next].place) / 2, cuts[i].next);
      cuts[i].next = count++;
    }
    if (count == before) return total;
  }
}

Bracket in_ball(Axes axes, double radius, int most_strips) {
  if (axes.size() == 1) {
    const double inside = 1 - axes[0].beyond(radius);
    return {inside, inside};
  }
  if (axes[0].deviation == 0) {  // only one section matters, and it gets all the strips
    if (axes[0].mean > radius) return {0, 0};
    return in_ball(axes.subspan(1), std::sqrt((radius - axes[0].mean) * (radius + axes[0].mean)),
                   most_strips);
  }
  return radius <= kLongestSeries * axes[0].deviation ? series(axes, radius)
                                                      : strips(axes, radius, most_strips);
}

Bracket bracket(const Vec3& offset, const Spread& spread, double radius, int dim) {
  const double distance = offset.norm(), gap = distance - radius;
  if (!std::isfinite(gap + spread.deviation)) return {0, 1};
  if (gap > kSure * spread.deviation) return {0, spread.deviation > 0 ? kNegligible / 100 : 0};
  if (gap <= -kSure * spread.deviation) return {spread.deviation > 0 ? 1 - kNegligible : 1, 1};
  std::array<Axis, 3> axes{};
  if (spread.round) {
    axes.fill({0, spread.deviation});
    axes[dim - 1].mean = distance;
  } else {
    const PrincipalAxes frame(spread);
    for (int i = 0; i < dim; ++i) {
      axes[i] = {std::abs(frame.directions.col(i).dot(offset)), frame.deviations[i]};
      for (int j = i; j > 0 && axes[j].deviation < axes[j - 1].deviation; --j)
        std::swap(axes[j], axes[j - 1]);
    }
  }
  const Bracket found = in_ball(Axes(axes.data(), dim), radius, 1024);
  return {std::max(0.0, found.lower * (1 - 5 * kNegligible) - kNegligible),
          std::min(1.0, found.upper * (1 + 1e-9) + kNegligible)};
}

}  // namespace

double ball_upper(const Vec3& offset, const Spread& spread, double radius, int dim) {
  if (spread.round) return round_ball_upper(offset.squaredNorm(), spread.variance, radius, dim);
  return bracket(offset, spread, radius, dim).upper;
}

double ball_lower(const Vec3& offset, const Spread& spread, double radius, int dim) {
  return bracket(offset, spread, radius, dim).lower;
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
