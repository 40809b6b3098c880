#include "ccmrmp/belief/recursion.hpp"

#include <algorithm>
#include <array>

namespace ccmrmp {
namespace {

/// The step's arithmetic on column-major n × n arrays. `Fixed` is n, or 0 if that is known only at run time.
template <int Fixed>
class Algebra {
 public:
  static constexpr int kMost = Fixed > 0 ? Fixed : kMaxStates;
  using Vector = std::array<double, kMost>;
  using Matrix = std::array<double, static_cast<std::size_t>(kMost) * kMost>;

  explicit Algebra(int states) : states_(states) {}
  [[nodiscard]] int n() const { return Fixed > 0 ? Fixed : states_; }

  /// to = motion · from · motionᵀ, exactly symmetric.
  void carry(const double* motion, const double* from, double* to) const {
    Matrix half;
    for (int j = 0; j < n(); ++j) {
      for (int i = 0; i < n(); ++i) half[j * n() + i] = motion[i] * from[j * n()];
      for (int k = 1; k < n(); ++k) {
        for (int i = 0; i < n(); ++i) half[j * n() + i] += motion[k * n() + i] * from[j * n() + k];
      }
    }
    for (int j = 0; j < n(); ++j) {
      for (int i = 0; i <= j; ++i) {
        double sum = half[i] * motion[j];
        for (int k = 1; k < n(); ++k) sum += half[k * n() + i] * motion[k * n() + j];
        to[j * n() + i] = to[i * n() + j] = sum;
      }
    }
  }

  /// The diagonal that motion · from · motionᵀ would have if `from` were diagonal.
  [[nodiscard]] Vector scales(const double* motion, const double* from) const {
    Vector scale;
    for (int i = 0; i < n(); ++i) {
      scale[i] = 0;
      for (int k = 0; k < n(); ++k) scale[i] += motion[k * n() + i] * motion[k * n() + i] * from[k * n() + k];
    }
    return scale;
  }

  /// Moves what a reading of sensor · x explains from `sigma` to `lambda`.
  void read(const double* sensor, double noise, const Vector& scale, double* sigma, double* lambda) const {
    Vector cross;
    double variance = noise + kLeastReadingNoise;
    for (int i = 0; i < n(); ++i) {
      cross[i] = 0;
      for (int k = 0; k < n(); ++k) cross[i] += sigma[i * n() + k] * sensor[k];
      variance += (cross[i] + kLoading * sensor[i] * scale[i]) * sensor[i];
    }
    const double weight = 1 / variance;
    for (int j = 0; j < n(); ++j) {
      for (int i = 0; i < n(); ++i) {
        const double explained = cross[i] * cross[j] * weight;
        sigma[j * n() + i] -= explained;
        lambda[j * n() + i] += explained;
      }
    }
  }

 private:
  int states_;
};

template <int Fixed>
void step(const FilterModel& model, const double* from, int readings, double position_noise, double* to) {
  const Algebra<Fixed> algebra(model.states());
  const int n = algebra.n();
  typename Algebra<Fixed>::Matrix sigma, lambda;
  auto scale = algebra.scales(model.A.data(), from);
  const auto lambda_scale = algebra.scales(model.closed_loop.data(), &from[n * n]);
  algebra.carry(model.A.data(), from, sigma.data());
  algebra.carry(model.closed_loop.data(), &from[n * n], lambda.data());
  for (int i = 0; i < n * n; ++i) sigma[i] += model.Q.data()[i];
  for (int i = 0; i < n; ++i) {
    scale[i] += model.Q(i, i);
    sigma[i * n + i] += kLoading * scale[i];
    lambda[i * n + i] += kLoading * lambda_scale[i];
  }
  for (int r = 0; r < readings; ++r) {
    algebra.read(&model.sensor(0, r), model.reading_noise[r], scale, sigma.data(), lambda.data());
  }
  for (int axis = 0; position_noise >= 0 && axis < std::min(model.dim, n); ++axis) {
    typename Algebra<Fixed>::Vector sensor{};
    sensor[axis] = 1;
    algebra.read(sensor.data(), position_noise, scale, sigma.data(), lambda.data());
  }
  std::copy_n(sigma.data(), n * n, to);
  std::copy_n(lambda.data(), n * n, &to[n * n]);
}

}  // namespace

Recursion::Recursion(const LinearModel& model) : dim_(model.dim), model_(one_axis(model)), step_(step<0>) {
  constexpr std::array<Step*, 7> kFixed = {step<0>, step<1>, step<2>, step<3>, step<4>, step<0>, step<6>};
  if (model_.states() < std::ssize(kFixed)) step_ = kFixed[model_.states()];
}

void Recursion::start(double* to) const {
  std::fill_n(std::copy_n(model_.start_cov.data(), size() / 2, to), size() / 2, 0.0);
}

Spread Recursion::spread(const double* covariance) const {
  const int n = model_.states();
  Mat3 position = Mat3::Zero();
  for (int j = 0; j < model_.dim; ++j) {
    for (int i = 0; i < model_.dim; ++i) position(i, j) = covariance[j * n + i] + covariance[(n + j) * n + i];
  }
  for (int axis = model_.dim; axis < dim_; ++axis) position(axis, axis) = position(0, 0);
  return {position, dim_};
}

Mat3 Recursion::lag(const double* before) const {
  const int n = model_.states();
  Mat3 block = Mat3::Zero();
  for (int j = 0; j < model_.dim; ++j) {
    for (int i = 0; i < model_.dim; ++i) {
      for (int k = 0; k < n; ++k) {
        block(i, j) +=
            model_.A(i, k) * before[j * n + k] + model_.closed_loop(i, k) * before[(n + j) * n + k];
      }
    }
  }
  for (int axis = model_.dim; axis < dim_; ++axis) block(axis, axis) = block(0, 0);
  return (block + block.transpose()) / 2;
}

// The tolerance on Σ is a hundredth of the diagonal loading. The variance of an undetectable mode grows by
// the whole loading at every step, however small it still is, and so never counts as converged.
bool Recursion::unchanged(const double* before, const double* after) const {
  const int n = model_.states();
  auto scale = Algebra<0>(n).scales(model_.A.data(), after);
  for (int i = 0; i < n; ++i) scale[i] += model_.Q(i, i);
  const auto total = [&](int i) { return after[i * n + i] + after[(n + i) * n + i]; };
  for (int j = 0; j < n; ++j) {
    for (int i = 0; i <= j; ++i) {
      const double sigma = after[j * n + i] - before[j * n + i];
      const double lambda = after[(n + j) * n + i] - before[(n + j) * n + i];
      const bool settled = sigma * sigma <= 1e-4 * kLoading * kLoading * scale[i] * scale[j] &&
                           lambda * lambda <= 1e-30 * total(i) * total(j);
      if (!settled) return false;
    }
  }
  return true;
}

}  // namespace ccmrmp
