// The expected belief of one robot (Bry and Roy 2011; Theurkauf et al. 2024, section III).
//
// Σ is the filter's covariance, Λ that of its estimate about the plan, and Γ = Σ + Λ that of the true state:
//   Σ⁻ = A Σ Aᵀ + Q,   Σ⁺ = Σ⁻ − L C Σ⁻,   Λ⁺ = (A − B K) Λ (A − B K)ᵀ + Σ⁻ − Σ⁺.
// Both are rounded up by diagonal loading (filter_model.hpp), which keeps them positive semi-definite.
#pragma once

#include "ccmrmp/belief/filter_model.hpp"
#include "ccmrmp/belief/linear_model.hpp"
#include "ccmrmp/belief/spread.hpp"

namespace ccmrmp {

/// Steps (Σ, Λ), held in the caller's buffers of `size()` doubles; `from` and `to` may be the same.
/// Thread-safe, and a step allocates nothing. Where the axes are alike, a buffer holds just one of them.
class Recursion {
 public:
  explicit Recursion(const LinearModel& model);

  [[nodiscard]] int size() const { return 2 * model_.states() * model_.states(); }
  void start(double* to) const;
  /// One step, with or without a `fix` from the robot's own sensor.
  void advance(const double* from, bool fix, double* to) const {
    step_(model_, from, fix ? model_.readings() : 0, -1, to);
  }
  /// One step without a fix, but with the position measured with this `variance` on each axis.
  void advance_with_position(const double* from, double variance, double* to) const {
    step_(model_, from, 0, variance, to);
  }
  /// The position block of Σ + Λ. It does not depend on the last step's own measurement.
  [[nodiscard]] Spread spread(const double* covariance) const;
  /// The symmetric part of the covariance between the true position a step after `before` and that at
  /// `before`: the position block of A Σ + (A − B K) Λ.
  [[nodiscard]] Mat3 lag(const double* before) const;
  /// Whether two buffers are equal to rounding error.
  [[nodiscard]] bool unchanged(const double* before, const double* after) const;

 private:
  using Step = void(const FilterModel&, const double* from, int readings, double position_noise, double* to);

  int dim_;
  FilterModel model_;
  Step* step_;
};

}  // namespace ccmrmp
