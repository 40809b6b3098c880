#include "ccmrmp/belief/independent_noise.hpp"

#include <cmath>
#include <vector>

namespace ccmrmp {

// LDLᵀ elimination. The pivot is the row with the largest share of its own variance left, which makes the
// result independent of units.
IndependentNoise::IndependentNoise(const Eigen::MatrixXd& covariance)
    : mix(Eigen::MatrixXd::Identity(covariance.rows(), covariance.rows())),
      unmix(mix),
      variances(Eigen::VectorXd::Zero(covariance.rows())) {
  const Eigen::Index size = covariance.rows();
  Eigen::MatrixXd rest = covariance;
  std::vector<Eigen::Index> open(size);
  for (Eigen::Index i = 0; i < size; ++i) open[i] = i;
  while (true) {
    Eigen::Index pivot = -1;
    double largest = 1e-13;
    for (const Eigen::Index i : open) {
      if (covariance(i, i) > 0 && rest(i, i) > largest * covariance(i, i)) {
        largest = rest(i, i) / covariance(i, i);
        pivot = i;
      }
    }
    if (pivot < 0) break;
    std::erase(open, pivot);
    variances[pivot] = rest(pivot, pivot);
    for (const Eigen::Index i : open) {
      mix(i, pivot) = rest(i, pivot) / variances[pivot];
      unmix.row(i) -= mix(i, pivot) * unmix.row(pivot);
      for (const Eigen::Index j : open) rest(i, j) -= mix(i, pivot) * rest(pivot, j);
    }
  }
  // What is left is at most a diagonal matrix of its scaled row sums (Gershgorin).
  for (const Eigen::Index i : open) {
    for (const Eigen::Index j : open) {
      const double scale = std::sqrt(covariance(i, i)) * std::sqrt(covariance(j, j));
      semidefinite = semidefinite && std::abs(rest(i, j)) <= 1e-7 * scale;
      if (scale > 0) variances[i] += std::abs(rest(i, j)) / scale * covariance(i, i);
    }
  }
}

}  // namespace ccmrmp
