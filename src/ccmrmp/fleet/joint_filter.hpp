#pragma once

#include <span>

#include "ccmrmp/belief/filter_model.hpp"
#include "ccmrmp/belief/problem.hpp"
#include "ccmrmp/fleet/archive.hpp"

namespace ccmrmp::fleet {

/// One Kalman filter over the stacked states of some robots with linear models: the estimator whose
/// covariances belief/team_filter.hpp forecasts.
class JointFilter {
 public:
  /// `robots` are indices of the problem's. Everywhere else, a member is a place in that list.
  JointFilter(const Problem& problem, std::span<const int> robots);

  [[nodiscard]] Eigen::VectorXd mean(int member) const;
  /// The summed variance of some of a member's states.
  [[nodiscard]] double variance(int member, int first, int count) const;
  /// Whether some part of a reading is off by more than so many deviations, and by more than `least`.
  [[nodiscard]] bool is_outlier(int member, std::span<const double> reading, double deviations,
                                double least) const;

  void predict(int member, const Eigen::VectorXd& input);
  void correct(int member, std::span<const double> reading);
  /// `offset` is the first member's position less the second's.
  void correct(int first, int second, std::span<const double> offset, double variance);
  /// Sets the states beyond the position to zero.
  void set_at_rest(int member);
  /// Adds to the variance of a member's first `count` states.
  void inflate(int member, int count, double variance);

  void archive(Archive& archive);

 private:
  struct Member {
    FilterModel filter;
    Eigen::MatrixXd input;
    int offset;
  };

  /// Takes in one number, given its covariance with the state.
  void condition(const Eigen::VectorXd& cross, double variance, double innovation);

  std::vector<Member> members_;
  Eigen::VectorXd mean_, scale_;  ///< see kLoading for the scale
  Eigen::MatrixXd covariance_;
};

}  // namespace ccmrmp::fleet
