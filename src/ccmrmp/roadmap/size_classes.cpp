#include "ccmrmp/roadmap/size_classes.hpp"

#include <algorithm>
#include <numeric>

#include "ccmrmp/base/bisect.hpp"
#include "ccmrmp/risk/ball.hpp"
#include "ccmrmp/risk/normal.hpp"

namespace ccmrmp {
namespace {

constexpr double kReserve = 0.1;  // the share of the budget for pairs beyond reach

double contact_distance(const SizeClass& a, const SizeClass& b) {
  return a.radius + a.overhang + b.radius + b.overhang;
}

/// For other than round covariances, the half-space at the widest deviation holds in every direction.
double risk_at(double distance, const SizeClass& a, const SizeClass& b, int dim) {
  const double variance = a.spread.variance + b.spread.variance, contact = contact_distance(a, b);
  if (distance <= contact) return 1;
  return a.spread.round && b.spread.round ? round_ball_upper(distance * distance, variance, contact, dim)
                                          : normal_tail_upper((distance - contact) / std::sqrt(variance));
}

}  // namespace

SizeClasses::SizeClasses(std::span<const SizeClass> bodies, double budget, int dim)
    : class_of_(bodies.size()),
      tables_(std::size_t{kMost} * kMost),
      budget_(static_cast<float>((1 - kReserve) * budget)),
      dim_(dim) {
  classify(bodies, dim);
  tabulate();
}

SizeClasses SizeClasses::widened(double margin) const {
  SizeClasses wider = *this;
  for (SizeClass& body : wider.classes_) body.radius += margin;
  if (margin > 0) wider.tabulate();
  return wider;
}

void SizeClasses::tabulate() {
  const int dim = dim_;
  const double touching_neighbours = dim == 2 ? 6 : 12,
               negligible = kReserve / (1 - kReserve) * budget_ / touching_neighbours;
  for (int a = 0; a < count(); ++a) {
    for (int b = 0; b < count(); ++b) {
      const SizeClass &first = classes_[a], &second = classes_[b];
      const double contact = contact_distance(first, second);
      const double far = 1.001 * contact + 40 * (first.spread.deviation + second.spread.deviation) + 1e-12;
      const auto is_negligible = [&](double distance) {
        return !(risk_at(distance, first, second, dim) > negligible);
      };
      const double high =
          1.002 * bisect({contact, far}, 14, is_negligible).high;  // for positions in single precision
      Table& table = tables_[a * kMost + b];
      table.scale = static_cast<float>(kBins / (high * high));
      for (int bin = 0; bin < kBins; ++bin) {
        table.risks.at(bin) = static_cast<float>(risk_at(std::sqrt(bin / table.scale), first, second, dim));
      }
    }
  }
}

// Sorted by size, the robots are split at the largest jumps.
void SizeClasses::classify(std::span<const SizeClass> bodies, int dim) {
  const auto size = [&](int robot) {
    return bodies[robot].radius + bodies[robot].overhang + 2.5 * bodies[robot].spread.deviation;
  };
  std::vector<int> order(bodies.size()), cuts;
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, {}, size);
  for (int i = 1; i < std::ssize(order); ++i) {
    if (size(order[i]) > 1.02 * size(order[i - 1])) cuts.push_back(i);
  }
  std::ranges::stable_sort(cuts, {}, [&](int i) { return size(order[i - 1]) / size(order[i]); });
  cuts.resize(std::min<std::size_t>(cuts.size(), kMost - 1));
  for (int i = 0; i < std::ssize(order); ++i) {
    const SizeClass& body = bodies[order[i]];
    if (i == 0 || std::ranges::count(cuts, i) > 0) classes_.push_back(body);
    SizeClass& bound = classes_.back();
    const double circle = std::max(bound.radius + bound.overhang, body.radius + body.overhang);
    bound.radius = std::max(bound.radius, body.radius);
    bound.overhang = circle - bound.radius;
    if (body.spread.cov != bound.spread.cov) {
      const bool round = body.spread.round && bound.spread.round;
      const double variance = std::max(body.spread.variance, bound.spread.variance);
      bound.spread = {variance * Mat3(Vec3(1, 1, dim - 2).asDiagonal()), dim};
      bound.spread.round = round;
    }
    class_of_[order[i]] = count() - 1;
  }
}

double SizeClasses::reach() const {
  double most = 0;
  for (int size = 0; size < count(); ++size) most = std::max(most, reach(size, size));
  return most;
}

double SizeClasses::separation(int size, double share) const {
  const Table& table = tables_[size * kMost + size];
  const auto bin = std::ranges::find_if(table.risks, [&](float risk) { return risk <= share * budget_; });
  return std::sqrt(static_cast<double>(bin - table.risks.begin()) / table.scale);
}

double SizeClasses::wall_gap(int size, double share) const {
  return classes_[size].radius +
         std::max(0.0, normal_quantile(share * budget_)) * classes_[size].spread.deviation;
}

}  // namespace ccmrmp
