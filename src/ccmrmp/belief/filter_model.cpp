#include "ccmrmp/belief/filter_model.hpp"

#include "ccmrmp/belief/independent_noise.hpp"

namespace ccmrmp {

FilterModel::FilterModel(const LinearModel& model)
    : dim(model.dim),
      A(model.A),
      Q(model.Q),
      start_cov(model.start_cov),
      closed_loop(model.A - model.B.lazyProduct(model.gain)) {
  const IndependentNoise noise(model.R);
  unmix = noise.unmix;
  sensor = unmix.lazyProduct(model.C).transpose();
  reading_noise = noise.variances;
}

}  // namespace ccmrmp
