#pragma once

#include "ccmrmp/belief/plan.hpp"
#include "ccmrmp/wheeled/low_level.hpp"

namespace ccmrmp::wheeled {

using Group = std::vector<int>;

/// Two robots' claims overlap from `begin` to `end` of the schedule, first at `place`.
struct Conflict {
  int first, second;
  double begin, end;
  Vec2 place;
};

/// A team with wheeled robots, each with its current path or none: what a coordination loop works on. For use
/// by one thread at a time. Making it, and any search, throws NoPlan if searching on is futile.
class Team {
 public:
  /// It must not outlive the team.
  struct Search {
    /// Spends one more bounded effort. The paths obey the constraints, and avoid the others where they can.
    std::optional<Paths> run();

    Team* team;
    Group group;
    std::vector<Constraint> constraints;
    int runs = 0;
  };

  /// `problem` must be valid. It and `deadline` must outlive the team.
  Team(const Problem& problem, std::uint64_t seed, int threads, const Deadline& deadline);

  [[nodiscard]] int size() const { return static_cast<int>(paths_.size()); }
  [[nodiscard]] const Paths& paths() const { return paths_; }
  void assign(const Paths& paths);
  void put(int robot, PathPtr path);

  Search search(const Group& group, std::vector<Constraint> constraints);
  /// Gives each pathless group, in order, paths that add no conflict. Returns the positions that failed.
  std::vector<int> fit(const std::vector<Group>& groups, int effort);
  std::vector<Conflict> conflicts();
  /// Keeps `robot` from what the conflict's other robot claims during it.
  [[nodiscard]] Constraint constrain(const Conflict& conflict, int robot) const;
  /// For each robot, seconds that no path can beat, by the straight line.
  [[nodiscard]] std::vector<double> lower_bounds() const;

  /// Their sum, by the ways round obstacles.
  [[nodiscard]] double least_flowtime() const;

  /// Limits the searches from now on, by a measure of time that is the same in every run.
  void allow_work(double effort);
  [[nodiscard]] bool is_out_of_work() const {
    return static_cast<double>(planner_.work) > most_work_ || failures_left_ < 0;
  }

  /// Drives the paths, one for each robot and none in conflict. The plan is not yet certified. Throws
  /// OutOfTime.
  Plan plan();
  /// Gives the paths the times of the last plan.
  void adopt_times();
  /// Prepares for another plan, after these robots failed the proof of the last. Those that were late for
  /// traffic will keep farther ahead of it, and the others get wider tubes. `fit` gives the rest their paths
  /// again.
  void retry_without(const std::vector<int>& failed);

  [[nodiscard]] RoutePlanner& planner() { return planner_; }
  [[nodiscard]] ThreadPool& pool() { return pool_; }
  [[nodiscard]] const std::optional<LowLevel::Blockage>& blockage() const { return low_level_.blockage(); }

 private:
  void check(const Group& group) const;

  std::size_t fit_next(std::span<const Group> groups, int effort);
  void find_conflicts(int robot);
  [[nodiscard]] bool is_late(int robot) const;

  World world_;
  RoutePlanner planner_;
  LowLevel low_level_;
  ThreadPool pool_;
  Paths paths_;
  Paths kept_;  ///< from the last plan; the table holds them while their robots have no path
  std::vector<bool> is_changed_;  ///< by robot, since the conflicts were found
  std::vector<Conflict> conflicts_;
  std::vector<Route> driven_;
  double lead_ = kTuning.traffic_lead, most_work_ = kInfinity;
  double failures_left_ = kInfinity;  ///< of `fit`, before the work counts as spent
};

}  // namespace ccmrmp::wheeled
