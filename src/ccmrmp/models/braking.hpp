// Brings a linear model with bounded inputs to rest, anywhere, in about the fewest steps.
//
// For a given number of steps, the controls of least effort are a linear function of a costate, clipped to
// the limits (Pontryagin's principle). Newton's method finds the costate on the dual problem, and bisection
// the steps.
#pragma once

#include <Eigen/Core>
#include <optional>

#include "ccmrmp/belief/linear_model.hpp"

namespace ccmrmp {

class Braking {
 public:
  struct Schedule {
    int steps;
    Eigen::VectorXd costate;
  };

  Braking(const LinearModel& model, const Eigen::VectorXd& limits);

  /// Nothing if the limits allow no stop in a few thousand steps.
  [[nodiscard]] std::optional<Schedule> plan(const Eigen::VectorXd& state) const;
  /// The share of its limit that an input has when so many steps are left.
  [[nodiscard]] double share(const double* costate, int steps_left, int input) const;

 private:
  [[nodiscard]] std::optional<Eigen::VectorXd> costate(Eigen::VectorXd state, int steps) const;

  Eigen::MatrixXd motion_;
  int inputs_, longest_ = 0;
  /// Column j * inputs + i is what input i at its limit adds to (A - I) x, j steps later.
  Eigen::MatrixXd responses_;
};

}  // namespace ccmrmp
