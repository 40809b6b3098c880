// Distances between joint beliefs, and random targets among them (Ho, Sunberg and Lahijanian 2022).
//
// The distance is 2-Wasserstein, with the parts of a belief weighted to act as lengths. A key holds the means
// and each member's √tr Γ, so the distance between keys is a lower bound, and exact for round covariances.
#pragma once

#include <limits>
#include <vector>

#include "ccmrmp/base/random.hpp"
#include "ccmrmp/geometry/kd_tree.hpp"
#include "ccmrmp/search/trees/nodes.hpp"

namespace ccmrmp {

/// A joint belief to measure from: a node's, or a target.
struct BeliefPoint {
  std::vector<double> key;
  std::vector<Mat3> covariances;
  std::vector<Vec3> aims;  ///< of a target: where each member should head
  bool at_goal = false;
};

class BeliefSpace {
 public:
  /// Until `static_from`, the step is part of a belief. `validator` and `nodes` must outlive it.
  BeliefSpace(const GroupValidator& validator, const Nodes& nodes, int static_from);

  [[nodiscard]] int dim() const { return static_cast<int>(low_.size()); }
  [[nodiscard]] BeliefPoint make_point() const;
  /// A distance at which beliefs begin to differ in what they can do next.
  [[nodiscard]] double resolution() const { return resolution_; }

  /// Also widens the ranges from which targets are drawn, to take in this node.
  void locate(int node, BeliefPoint& point);
  /// Where the ends of `motions` would lie, at `step`, for members whose covariances follow their tables.
  void predict(std::span<const Motion> motions, int step, BeliefPoint& point) const;
  [[nodiscard]] Vec3 uniform_position(Random& random) const;
  /// Draws the rest of a target whose aims are set. It leans toward early steps and low uncertainty.
  void complete_target(Random& random, BeliefPoint& target) const;

  /// The nearest of the nodes in `index`, by their number; -1 if none is nearer than `limit`.
  [[nodiscard]] int nearest(const KdTree& index, const BeliefPoint& point,
                            double limit = std::numeric_limits<double>::infinity()) const;
  /// Replaces `found` with the nodes in `index` that are within `radius`.
  void within(const KdTree& index, const BeliefPoint& point, double radius, std::vector<int>& found) const;

 private:
  /// Where a member's part of a key begins, and where in that its √tr Γ is.
  struct Part {
    int first, spread;
  };

  void place(int member, const double* state, const Spread& spread, int step, BeliefPoint& point) const;
  [[nodiscard]] double beyond_keys(int node, const BeliefPoint& point) const;

  const GroupValidator* validator_;
  const Nodes* nodes_;
  int static_from_;
  double resolution_ = 0, per_step_ = 0;
  std::vector<Part> parts_;
  std::vector<double> low_, high_;
  bool all_round_ = true;
};

}  // namespace ccmrmp
