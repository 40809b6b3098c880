#include "ccmrmp/risk/principal_axes.hpp"

#include <Eigen/Jacobi>
#include <cmath>

namespace ccmrmp {

// Jacobi's method: one rotation in 2D and a few sweeps in 3D, and accurate for small eigenvalues too.
PrincipalAxes::PrincipalAxes(const Spread& spread) {
  Mat3 cov = spread.cov;
  bool turned = !spread.diagonal;
  for (int sweep = 0; turned && sweep < 20; ++sweep) {
    turned = false;
    for (const auto& [p, q] : {std::pair{0, 1}, {0, 2}, {1, 2}}) {
      if (std::abs(cov(p, q)) <= 1e-17 * spread.variance) continue;
      Eigen::JacobiRotation<double> rotation;
      rotation.makeJacobi(cov, p, q);
      cov.applyOnTheLeft(p, q, rotation.adjoint());
      cov.applyOnTheRight(p, q, rotation);
      directions.applyOnTheRight(p, q, rotation);
      cov(p, q) = cov(q, p) = 0;
      turned = true;
    }
  }
  deviations = cov.diagonal().cwiseMax(0).cwiseSqrt();
}

}  // namespace ccmrmp
