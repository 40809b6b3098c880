// What the robots are told to do, as plain data.
#pragma once

#include <Eigen/Core>
#include <vector>

namespace ccmrmp {

/// One row a step.
using Rows = Eigen::Matrix<double, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor>;

/// At `step`, robots `first` and `second` measure their offset.
struct Link {
  int step, first, second;
};

struct Trajectory {
  Rows states, controls;  ///< one more state than controls
  Eigen::MatrixXd gain;
  std::vector<double> headings;  ///< a unicycle's, one a state
  std::vector<int> fixes;        ///< ascending steps that count on a sensing region, parked steps too
};

struct Plan {
  std::vector<Trajectory> robots;
  std::vector<Link> links;
};

}  // namespace ccmrmp
