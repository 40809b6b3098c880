// What plan and feedback together ask of the inputs, and what the limits take off that.
#pragma once

#include <span>
#include <vector>

#include "ccmrmp/belief/schedule.hpp"
#include "ccmrmp/execution/closed_loop.hpp"

namespace ccmrmp {

/// What was asked for, over some runs.
class Demand {
 public:
  explicit Demand(const Problem& problem);

  /// The greatest size of each of the robot's inputs.
  [[nodiscard]] std::span<const double> of(int robot) const {
    return std::span(most_).subspan(first_[robot], first_[robot + 1] - first_[robot]);
  }
  void raise(int robot, int input, double size) {
    double& most = most_[first_[robot] + input];
    most = std::max(most, size);
  }
  void merge(const Demand& other);

  std::int64_t saturated = 0;  ///< controls that were beyond a limit

 private:
  std::vector<int> first_;
  std::vector<double> most_;
};

/// For linear models. The limit is on the speed of a single integrator, the acceleration of a double one, and
/// the acceleration and turn rate of a unicycle. The robot is `member` of `loop`, and about to take `step`.
class Saturation {
 public:
  Saturation(const Schedule& schedule, Batch& batch);

  void note(int robot, int step, ClosedLoop& loop, int member, Demand& demand);
  /// Writes what clipping adds to each input, in consecutive rows from `first`.
  void clip(int robot, int step, ClosedLoop& loop, int member, RunRows& changes, int first);

 private:
  int count_for_unicycle(int robot, int step, ClosedLoop& loop, int member);
  [[nodiscard]] double planned(int robot, int step, int input) const;
  void write_input(int robot, int step, ClosedLoop& loop, int member, int input, double* out);

  const Schedule& schedule_;
  Batch& batch_;
  RunRows rows_;
  std::vector<Eigen::VectorXd> limits_;  ///< by robot
};

}  // namespace ccmrmp
