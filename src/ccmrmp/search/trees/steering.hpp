// The random motions by which a belief tree grows, and those by which it tries to end.
#pragma once

#include <vector>

#include "ccmrmp/search/trees/belief_space.hpp"

namespace ccmrmp {

/// Draws a joint motion from a node and validates it.
class Steering {
 public:
  /// `validator` and `nodes` must outlive it.
  Steering(GroupValidator& validator, const Nodes& nodes);

  /// All members move for one random number of steps: toward the target, under a random control, or not.
  void propose(int node, const BeliefPoint& target, Random& random);
  /// Whether the validator accepts the proposal. In a group, a member whose part is refused draws again.
  bool extend(Random& random, const Deadline& deadline);
  /// Each member drives straight to rest in its goal, after a wait if that helps.
  bool finish(int node, Random& random, const Deadline& deadline);

  /// Of the last call, unless that failed. Edges are not for `finish`.
  [[nodiscard]] std::span<const Motion> motions() const { return motions_; }
  [[nodiscard]] std::span<const Edge> edges() const { return edges_; }
  /// The steps of the longest extension.
  [[nodiscard]] int longest() const { return longest_; }

 private:
  [[nodiscard]] Maneuver draw(int node, int member, const Vec3& aim, int steps, Random& random) const;
  [[nodiscard]] Maneuver pause(int node, int member, int steps) const;
  [[nodiscard]] Vec3 draw_spot(int node, int member, Random& random) const;
  void drive(int member, const Maneuver& maneuver);
  bool park(int node, int member, Random& random);

  GroupValidator* validator_;
  const Nodes* nodes_;
  int longest_ = 1;
  std::vector<Motion> motions_;
  std::vector<Edge> edges_;
  std::vector<Vec3> spots_;
};

/// A uniform unit vector.
Vec3 random_direction(int dim, Random& random);

}  // namespace ccmrmp
