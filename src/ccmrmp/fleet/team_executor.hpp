#pragma once

#include "ccmrmp/fleet/joint_filter.hpp"
#include "ccmrmp/fleet/reading.hpp"
#include "ccmrmp/models/unicycle_law.hpp"

namespace ccmrmp::fleet {

/// Follows a plan for robots with linear models, on its clock. Robots that are linked, directly or through
/// others, share one Kalman filter.
class TeamExecutor {
 public:
  /// Borrows the problem, for which the plan must be certified. A unicycle may turn `turn_headroom` times as
  /// fast as its plan may.
  TeamExecutor(const Problem& problem, Plan plan, double turn_headroom);

  [[nodiscard]] int step() const { return step_; }
  [[nodiscard]] std::vector<double> command(int robot) const;
  /// The links that the next `advance` takes an offset for.
  [[nodiscard]] std::span<const Link> links() const;

  /// One reading for each robot, and one for each link.
  void advance(std::span<const Reading> readings, std::span<const Reading> offsets);
  void archive(Archive& archive);

 private:
  struct Member {
    int filter = 0, place = 0;
    Eigen::VectorXd input;  ///< of its linear model
    std::optional<UnicycleLaw> unicycle;
  };

  void form_groups();
  void decide(int robot);

  const Problem* problem_;
  Plan plan_;
  std::vector<JointFilter> filters_;
  std::vector<Member> members_;
  int step_ = 0;
};

}  // namespace ccmrmp::fleet
