// A Kalman filter, and the feedback u = ũ − K (x̂ − x̃) about a plan (Theurkauf et al. 2024, section II).
#pragma once

#include "ccmrmp/belief/filter_model.hpp"
#include "ccmrmp/belief/plan.hpp"
#include "ccmrmp/belief/problem.hpp"
#include "ccmrmp/models/controller.hpp"

namespace ccmrmp {

class LinearController : public Controller {
 public:
  LinearController(Robot robot, Trajectory path);

  [[nodiscard]] int readings() const override { return filter_.readings(); }
  void advance(int step, const std::optional<Eigen::VectorXd>& measurement,
               std::optional<double> heading) override;

  [[nodiscard]] Eigen::VectorXd command() const override { return input_; }
  [[nodiscard]] Eigen::VectorXd mean() const override { return mean_; }
  [[nodiscard]] Eigen::MatrixXd covariance() const override { return covariance_; }
  [[nodiscard]] double heading() const override { return robot_.heading; }
  [[nodiscard]] Eigen::VectorXd admissible_state() const override;

 protected:
  /// The two halves of `advance`.
  void estimate(int step, const std::optional<Eigen::VectorXd>& measurement);
  void decide(int step);

  Robot robot_;
  Trajectory path_;
  FilterModel filter_;
  Eigen::VectorXd mean_, input_;
  Eigen::MatrixXd covariance_;

 private:
  void correct(const Eigen::VectorXd& measurement, const Eigen::VectorXd& scale);
};

}  // namespace ccmrmp
