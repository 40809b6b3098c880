// Three methods, each for the shapes where it is quick: a series while no variable is narrow beside the ball,
// inversion of the Laplace transform while the sum has a smooth density, and otherwise strips across the
// variable that matters least.
#include "ccmrmp/risk/quadratic_form.hpp"

#include <array>
#include <cmath>
#include <complex>
#include <limits>
#include <numbers>
#include <optional>

#include "ccmrmp/risk/normal.hpp"

namespace ccmrmp::quadratic_form {
namespace {

constexpr double kLongestSeries = 28;  // radius / deviation; exp(-28^2 / 2) is still far from underflow

/// Sorted by how much each square varies, the least first.
using Axes = std::span<const Axis>;

Bracket sorted_at_most(Axes axes, double level, double share);

/// P(low < Z < high), without cancellation in either tail.
double normal_mass(double low, double high) {
  return high < 0 ? normal_tail(-high) - normal_tail(-low) : normal_tail(low) - normal_tail(high);
}

/// Ruben (1962): |x|^2 / (least variance) is a mixture of central chi-squared variables, whose weights c_k
/// are positive and add up to 1. So P = sum_j p_j (c_0 + ... + c_j), with p_j = exp(-x) x^(j + n/2) / (j +
/// n/2)!. A partial sum is a lower bound, and the p_j that are left bound the rest. The weights obey 2k c_k =
/// sum_(m=1..k) c_(k-m) sum_i (ratio_i^m + m pull_i ratio_i^(m-1)), which two running sums keep.
Bracket by_series(Axes axes, double level, double least) {
  const double x = level / (least * least) / 2;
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

/// M(s) = E exp(s (level − Σ xᵢ²)), which exists to the right of `pole`.
class Transform {
 public:
  using Complex = std::complex<double>;

  Transform(Axes axes, double level) : axes_(axes), room_(level) {
    for (const Axis& axis : axes) {
      room_ -= axis.mean * axis.mean;
      widest_ = std::max(widest_, axis.deviation * axis.deviation);
    }
  }

  [[nodiscard]] double pole() const { return -0.5 / widest_; }

  /// log M, and its first two derivatives.
  [[nodiscard]] std::array<double, 3> cumulants(double s) const {
    double value = s * room_, slope = room_, curvature = 0, product = 1;
    for (const auto& [mean, deviation] : axes_) {
      const double variance = deviation * deviation, growth = 2 * s * variance, shrink = 1 / (1 + growth);
      value += s * mean * mean * growth * shrink;
      slope += (mean * mean * growth * (1 + shrink) - variance) * shrink;
      curvature += (4 * mean * mean * shrink + 2 * variance) * variance * shrink * shrink;
      product *= shrink;
    }
    return {value + std::log(product) / 2, slope, curvature};
  }

  [[nodiscard]] Complex at(Complex s) const {
    Complex exponent = room_, pair = 1, third = 1;  // a product of three could cross the root's branch cut
    for (std::size_t i = 0; i < axes_.size(); ++i) {
      const Complex growth = 2 * axes_[i].deviation * axes_[i].deviation * s;
      const Complex shrink = std::conj(1.0 + growth) / std::norm(1.0 + growth);
      exponent += axes_[i].mean * axes_[i].mean * growth * shrink;
      (i < 2 ? pair : third) *= shrink;
    }
    return std::exp(s * exponent) * std::sqrt(pair) * (axes_.size() == 3 ? std::sqrt(third) : 1.0);
  }

  /// Near the least value of M(s) / |s|, on the side of 0 whose tail is the smaller. Newton's method.
  [[nodiscard]] double saddle_point() const {
    const std::array<double, 3> at_zero = cumulants(0);
    const bool positive = at_zero[1] < 0;
    double low = positive ? 0 : pole(), high = positive ? std::numeric_limits<double>::infinity() : 0;
    double s = positive ? 1 / std::sqrt(at_zero[2]) : std::max(-1 / std::sqrt(at_zero[2]), low / 2);
    for (int step = 0; step < 40; ++step) {
      const auto [value, slope, curvature] = cumulants(s);
      const double excess = slope - 1 / s, rate = curvature + 1 / (s * s);
      if (excess * excess < 0.01 * rate || value < -40) break;
      (excess < 0 ? low : high) = s;
      s -= excess / rate;
      if (!(s > low && s < high)) s = (low + high) / 2;
    }
    return s;
  }

  /// At least the integral of |M(c + iu) / M(c + it)| / (π u) over u > t, by the widest axis alone.
  [[nodiscard]] double tail_factor(double c, double t) const {
    const double ratio = (c - pole()) / t;
    return 2 * std::numbers::inv_pi * std::sqrt(std::sqrt(1 + ratio * ratio));
  }

  /// Whether the terms of log M(s) are so large that their sum loses too many digits.
  [[nodiscard]] bool cancels(double s) const { return !(std::abs(s * room_) < 1e5); }

 private:
  Axes axes_;
  double room_, widest_ = 0;
};

/// The trapezoidal rule on the Bromwich integral of M(s) / s, along Re s = c (Davies 1973; Rice 1980). With
/// the spacing 2π / period it gives the tail plus copies of it that are whole periods away. Chernoff's bound
/// limits those, and |M| falls along the line, which limits the terms that are left out.
std::optional<Bracket> by_inversion(Axes axes, double level, double share) {
  const int most_terms = axes.size() == 3 ? 512 : 64;  // about what the strips would cost
  const Transform transform(axes, level);
  const double c = transform.saddle_point(), size = std::abs(c);
  if (transform.cancels(c)) return std::nullopt;
  const auto of_tail = [c](double low, double high) {
    return c > 0 ? Bracket{low, high} : Bracket{1 - high, 1 - low};
  };
  const auto [value, slope, curvature] = transform.cumulants(c);
  const double chernoff = std::exp(value);
  if (chernoff < kNegligible / 10) return of_tail(0, kNegligible / 10);
  const double error = share / 8 * chernoff / std::sqrt(2 * std::numbers::pi * (1 + c * c * curvature));
  const double farther = c > 0 ? 2 * c : std::max(2 * c, (c + transform.pole()) / 2);
  const double period =
      std::max(std::log1p(1 / error) / size,
               std::log1p(std::exp(transform.cumulants(farther)[0]) / error) / std::abs(farther - c));
  const double spacing = 2 * std::numbers::pi / period, end = most_terms * spacing;
  if (!(spacing > 0 && std::abs(transform.at({c, end})) * transform.tail_factor(c, end) <= error))
    return std::nullopt;
  double sum = chernoff / c / 2;
  for (int k = 1; k <= most_terms; ++k) {
    const double t = k * spacing;
    const Transform::Complex term = transform.at({c, t});
    sum += (term.real() * c + term.imag() * t) / (c * c + t * t);
    if (std::sqrt(std::norm(term)) * transform.tail_factor(c, t) <= error) break;
  }
  const double tail = std::abs(sum) * spacing * std::numbers::inv_pi;
  return of_tail(tail - 3.1 * error, tail + 1.1 * error);  // the tenths are for rounding
}

/// Cuts the ball across the first axis. The chance of the other axes in a cross-section is log-concave in
/// its place (Prékopa 1973), and falls away from the middle. So within a strip its logarithm lies above the
/// strip's own chord and below the chord of the strip before. Places are in deviations from the mean.
class Strips {
 public:
  Strips(Axes axes, double level, double share) : axes_(axes), level_(level), share_(share) {}

  /// Adaptive quadrature: halves the strip whose bounds are farthest apart, until the total gap is small.
  Bracket integrate() {
    const auto [mean, deviation] = axes_[0];
    const double first = std::max(-mean / deviation, -kSure);
    const double last = std::min((level_ - mean * mean) / (std::sqrt(level_) + mean) / deviation, kSure);
    if (!(first < last)) return {0, kNegligible / 10};
    cuts_[0] = cut_at(first);
    cuts_[1] = cut_at(last);
    weigh(0);
    for (int count = 2;; ++count) {
      Bracket total{0, kNegligible / 100};
      int worst = 0;
      const auto doubt = [&](int i) { return cuts_[i].strip.upper - cuts_[i].strip.lower; };
      for (int i = 0; i + 1 < count; ++i) {
        total.lower += cuts_[i].strip.lower;
        total.upper += cuts_[i].strip.upper;
        if (doubt(i) > doubt(worst)) worst = i;
      }
      // Each section has an absolute error of its own, which more strips cannot remove.
      const bool negligible = total.upper - total.lower <= (axes_.size() == 3 ? 6 : 1) * kNegligible;
      if (negligible || total.within(share_) || count == std::ssize(cuts_)) return total;
      std::copy_backward(cuts_.begin() + worst + 1, cuts_.begin() + count, cuts_.begin() + count + 1);
      cuts_[worst + 1] = cut_at((cuts_[worst].place + cuts_[worst + 2].place) / 2);
      for (int i = worst; i < std::min(worst + 3, count); ++i) weigh(i);
    }
  }

 private:
  static constexpr double kSteepest = -25;  // beyond it `mass` would overflow

  struct Cut {
    double place;
    Bracket section, logarithm;
    Bracket strip;  ///< from here to the next cut
  };

  [[nodiscard]] Cut cut_at(double place) const {
    const double mean = axes_[0].mean, shift = axes_[0].deviation * place;
    const Bracket found =
        sorted_at_most(axes_.subspan(1), level_ - mean * mean - shift * (2 * mean + shift), share_ / 5);
    const Bracket section{std::max(found.lower, 0.0), std::min(found.upper, 1.0)};
    return {place, section, {std::log(section.lower), std::log(section.upper)}, {0, 0}};
  }

  /// The integral of exp(slope · (z − from)) under the density of the first axis, on both sides of the ball.
  [[nodiscard]] double mass(double from, double to, double slope) const {
    const auto side = [slope](double low, double high) {
      return low > 9 ? 0 : std::exp(slope * (slope / 2 - low)) * normal_mass(low - slope, high - slope);
    };
    const double mirror = 2 * axes_[0].mean / axes_[0].deviation;
    return side(from, to) + side(from + mirror, to + mirror);
  }

  void weigh(int i) {
    Cut& inner = cuts_[i];
    const Cut &outer = cuts_[i + 1], &before = cuts_[std::max(i - 1, 0)];
    const double chord = (outer.logarithm.lower - inner.logarithm.lower) / (outer.place - inner.place);
    const double earlier = (inner.logarithm.upper - before.logarithm.lower) / (inner.place - before.place);
    inner.strip.lower = chord >= kSteepest
                            ? inner.section.lower * mass(inner.place, outer.place, std::min(chord, 0.0))
                            : outer.section.lower * mass(inner.place, outer.place, 0);
    inner.strip.upper = inner.section.upper * mass(inner.place, outer.place,
                                                   i > 0 && earlier < 0 ? std::max(earlier, kSteepest) : 0);
  }

  Axes axes_;
  double level_, share_;
  std::array<Cut, 128> cuts_;
};

Bracket sorted_at_most(Axes axes, double level, double share) {
  if (!(level > 0)) return {0, 0};
  const auto [mean, deviation] = axes[0];
  if (deviation == 0) return sorted_at_most(axes.subspan(1), level - mean * mean, share);
  if (axes.size() == 1) {
    const double radius = std::sqrt(level);
    const double inside = normal_mass((-radius - mean) / deviation, (radius - mean) / deviation);
    return {inside, inside};
  }
  const double least = std::ranges::min(axes, {}, &Axis::deviation).deviation;
  if (std::sqrt(level) <= kLongestSeries * least) return by_series(axes, level, least);
  if (const std::optional<Bracket> found = by_inversion(axes, level, share)) return *found;
  return Strips(axes, level, share).integrate();
}

}  // namespace

Bracket at_most(std::span<Axis> axes, double level, double share) {
  const auto sway = [](const Axis& axis) { return axis.deviation * (axis.mean + axis.deviation); };
  for (std::size_t i = 1; i < axes.size(); ++i) {
    for (std::size_t j = i; j > 0 && sway(axes[j]) < sway(axes[j - 1]); --j) std::swap(axes[j], axes[j - 1]);
  }
  return sorted_at_most(axes, level, share);
}

}  // namespace ccmrmp::quadratic_form
