#include "ccmrmp/search/trees/wasserstein.hpp"

#include <Eigen/LU>
#include <cmath>

namespace ccmrmp {

/// With a, b and c the symmetric polynomials of the eigenvalues of PQ, the sum s of their roots satisfies
/// s² = a + 2 √(b + 2 s √c). In the plane c is 0; in space each round shrinks the error ninefold or more.
double wasserstein_squared(const Mat3& p, const Mat3& q) {
  const double traces = p.trace() + q.trace();
  if (!(traces > 0)) return 0;
  const Mat3 product = (p / traces) * (q / traces);
  const double a = std::max(product.trace(), 0.0);
  const double b = std::max((a * a - product.cwiseProduct(product.transpose()).sum()) / 2, 0.0);
  const double root_c = std::sqrt(std::max(product.determinant(), 0.0));
  double sum = std::sqrt(a);
  for (int round = root_c > 0 ? 8 : 1; round > 0; --round)
    sum = std::sqrt(a + 2 * std::sqrt(b + 2 * sum * root_c));
  return traces * std::max(1 - 2 * sum, 0.0);
}

}  // namespace ccmrmp
