#include "ccmrmp/belief/filter_model.hpp"

#include "ccmrmp/belief/independent_noise.hpp"

namespace ccmrmp {
namespace {

/// Keeps a covariance that shrinks at every step from underflowing, which would switch its filter off.
constexpr double kLeastProcessNoise = 1e-100;

Eigen::MatrixXd semidefinite_above(const Eigen::MatrixXd& covariance) {
  const IndependentNoise noise(covariance);
  const Eigen::MatrixXd weighted = noise.mix * noise.variances.asDiagonal();
  const Eigen::MatrixXd product = weighted.lazyProduct(noise.mix.transpose());
  return (product + product.transpose()) / 2;
}

}  // namespace

FilterModel::FilterModel(const LinearModel& model)
    : dim(model.dim),
      A(model.A),
      Q(semidefinite_above(model.Q)),
      start_cov(semidefinite_above(model.start_cov)),
      closed_loop(model.A - model.B.lazyProduct(model.gain)) {
  if (!Q.isZero(0) || !start_cov.isZero(0)) Q.diagonal().array() += kLeastProcessNoise;
  const IndependentNoise noise(model.R);
  unmix = noise.unmix;
  sensor = unmix.lazyProduct(model.C).transpose();
  // Decorrelating a redundant row of C and R leaves only rounding error, which must not count as a noiseless
  // reading.
  reading_noise = noise.variances + kLoading * model.R.diagonal();
}

}  // namespace ccmrmp
