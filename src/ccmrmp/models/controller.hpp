#pragma once

#include <Eigen/Core>
#include <optional>

namespace ccmrmp {

/// One robot's estimator and tracking law, on its way along a plan. Executor checks its arguments.
class Controller {
 public:
  virtual ~Controller() = default;

  /// The numbers in a measurement.
  [[nodiscard]] virtual int readings() const = 0;
  /// Takes in what was measured after the last command, and decides on the command for `step`.
  virtual void advance(int step, const std::optional<Eigen::VectorXd>& measurement,
                       std::optional<double> heading) = 0;

  [[nodiscard]] virtual Eigen::VectorXd command() const = 0;
  [[nodiscard]] virtual Eigen::VectorXd mean() const = 0;
  [[nodiscard]] virtual Eigen::MatrixXd covariance() const = 0;
  [[nodiscard]] virtual double heading() const = 0;
  /// The state nearest to `mean()` that is within the limits, and so may be the start of a new plan.
  [[nodiscard]] virtual Eigen::VectorXd admissible_state() const = 0;
};

}  // namespace ccmrmp
