#include "ccmrmp/belief/spread.hpp"

#include <cmath>

namespace ccmrmp {
namespace {

constexpr double kNoise = 1e-12;

double widest_in_plane(const Mat3& m) {
  const double half_gap = (m(0, 0) - m(1, 1)) / 2;
  return ((m(0, 0) + m(1, 1)) / 2 + std::sqrt(half_gap * half_gap + m(0, 1) * m(0, 1))) * (1 + kNoise);
}

/// The largest root of the characteristic cubic (Smith 1961). A double root costs half of the digits.
double widest_in_space(const Mat3& m) {
  const double mean = m.trace() / 3;
  Mat3 b = m - mean * Mat3::Identity();
  const double scale = std::sqrt(b.squaredNorm() / 6);
  if (!(scale > 0)) return mean;
  b /= scale;
  const double determinant = b(0, 0) * (b(1, 1) * b(2, 2) - b(1, 2) * b(1, 2)) -
                             b(0, 1) * (b(0, 1) * b(2, 2) - b(1, 2) * b(0, 2)) +
                             b(0, 2) * (b(0, 1) * b(1, 2) - b(1, 1) * b(0, 2));
  const double angle = std::acos(std::clamp(determinant / 2, -1.0, 1.0)) / 3;
  return (mean + scale * (2 * std::cos(angle) + 1e-7)) * (1 + kNoise);
}

}  // namespace

Spread::Spread(const Mat3& covariance, int dim) : cov(covariance) {
  const double depth = dim == 3 ? cov(2, 2) : cov(0, 0);
  const double most = std::max({cov(0, 0), cov(1, 1), depth, 0.0});
  const double least = std::min({cov(0, 0), cov(1, 1), depth});
  const double cross = std::abs(cov(0, 1)) + std::abs(cov(0, 2)) + std::abs(cov(1, 2));
  diagonal = cross <= kNoise * std::max(least, 0.0);
  round = diagonal && most - least <= kNoise * most;
  if (diagonal) {
    variance = most + cross;
  } else {
    variance = std::max(dim == 3 ? widest_in_space(cov) : widest_in_plane(cov), most);
  }
  deviation = std::sqrt(variance);
}

}  // namespace ccmrmp
