#pragma once

#include "ccmrmp/base/thread_pool.hpp"
#include "ccmrmp/wheeled/route_planner.hpp"

namespace ccmrmp::wheeled {

/// Finds paths for a robot or a group: clear of all others if it can, and else of as many as it can.
class LowLevel {
 public:
  /// Where a robot's last search got no farther.
  struct Blockage {
    int robot;
    Vec2 place;
  };

  /// Borrows the planner.
  explicit LowLevel(RoutePlanner& planner);

  /// Paths that are clear of the whole table. `effort` counts from 0. Throws OutOfTime.
  std::optional<Paths> fit(std::span<const int> group, int effort);
  /// Paths that obey the constraints. `run` counts the tries before. Throws OutOfTime, or NoPlan if a member
  /// has no way even alone.
  std::optional<Paths> search(std::span<const int> group, std::span<const Constraint> constraints, int run);

  /// How many robots are best planned at once: more than one where they seldom meet, and the floor is used
  /// enough for its guides to be computed in full.
  [[nodiscard]] std::size_t batch_size() const { return batch_size_; }
  /// Whether the robot can be one of them. Throws OutOfTime.
  bool suits_batch(int robot);
  /// For each robot a path or none, clear of the table but not of each other. They do not depend on the
  /// threads.
  Paths propose(std::span<const int> robots, ThreadPool& pool);
  /// Makes a proposal clear of the table: as it is, with a few waits, or by a new search.
  PathPtr reconcile(const PathPtr& path);

  /// Of a robot that has not found a way even alone.
  [[nodiscard]] const std::optional<Blockage>& blockage() const { return blockage_; }

 private:
  struct Outcome {
    PathPtr path;
    std::vector<int> parked;
  };

  Outcome plan(int robot, const SearchSettings& settings, double head_start = 0);
  bool has_way_alone(int robot);
  PathPtr search_one(int robot, int run);
  void hide_others(RoutePlanner::Scope& scope, std::span<const int> group) const;

  RoutePlanner* planner_;
  std::vector<int> levels_;    ///< by robot: the level of resolution at which it last found a way alone
  std::vector<int> failures_;  ///< by robot: its searches alone that failed, or -1 once it has a way
  std::optional<Blockage> blockage_;
  std::size_t batch_size_;
};

}  // namespace ccmrmp::wheeled
