// The low level that the coordination loops drive: the robots of one problem, each with a path or none.
#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "ccmrmp/base/deadline.hpp"
#include "ccmrmp/base/random.hpp"
#include "ccmrmp/legged/barrier.hpp"
#include "ccmrmp/legged/obstruction.hpp"
#include "ccmrmp/legged/problem.hpp"
#include "ccmrmp/legged/query.hpp"
#include "ccmrmp/legged/traffic.hpp"

namespace ccmrmp::legged {

using Group = std::vector<int>;

/// Two robots are too close from step `begin` until step `end`.
struct Conflict {
  int first, second, begin, end;
};

/// Keep away from `path`, but only from step `begin` until step `end`.
struct Constraint {
  PathPointer path;
  int begin, end;
};

/// For one thread at a time. Bad indices throw InvalidInput.
class Team {
 public:
  struct Search {
    /// Paths that obey the constraints, and are clear of the others' paths if that can be had.
    /// Each run starts afresh, with trees twice as large.
    std::optional<std::vector<PathPointer>> run();

    Team* team;
    Group group;
    std::vector<Constraint> constraints;
    int effort = 0;
  };

  /// `problem` has passed `validate`. It and `deadline` outlive this.
  Team(const Problem& problem, std::uint64_t seed, std::uint64_t attempt, const Deadline& deadline);
  Team(const Team&) = delete;
  Team& operator=(const Team&) = delete;
  ~Team() = default;

  [[nodiscard]] int size() const { return static_cast<int>(queries_.size()); }
  [[nodiscard]] const std::vector<PathPointer>& paths() const { return paths_; }
  void assign(std::vector<PathPointer> paths);

  /// The team must outlive the search.
  Search search(Group group, std::vector<Constraint> constraints);
  /// Gives each group, in order, paths that add no conflict; returns the positions of those that got none.
  /// Each step of `effort` doubles the trees.
  std::vector<int> fit(const std::vector<Group>& groups, int effort);

  /// The first conflict of each pair, the earliest first.
  [[nodiscard]] std::vector<Conflict> conflicts() const;
  [[nodiscard]] Constraint constrain(const Conflict& conflict, int robot) const;
  [[nodiscard]] std::vector<double> lower_bounds() const;
  /// Why no plan can exist, if that is cheap to prove.
  [[nodiscard]] std::optional<Obstruction> obstruction() const;
  /// The ground that stops the first robot for which no search has found a route, if that is known.
  [[nodiscard]] std::optional<Obstruction> barrier() const;

 private:
  void check(const Group& group) const;
  /// `traffic` and everyone outside `group`.
  [[nodiscard]] Traffic with_others(Traffic traffic, const Group& group) const;
  std::vector<PathPointer> plan(const Group& group, const Traffic& traffic, int effort);
  std::vector<PathPointer> plan_with_samples(const Group& group, const Traffic& traffic, int samples);

  const Problem& problem_;
  const Deadline& deadline_;
  Ground ground_;
  Random random_;
  std::vector<Query> queries_;
  std::vector<PathPointer> paths_;
  std::vector<Route> known_;                      ///< each robot's latest route, whether or not it was kept
  std::vector<std::optional<Barrier>> barriers_;  ///< each robot's, once it is known; blank if it has a route
};

}  // namespace ccmrmp::legged
