#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "ccmrmp/base/thread_pool.hpp"
#include "ccmrmp/search/lattice/lattice_cache.hpp"
#include "ccmrmp/search/reservations/conflicts.hpp"
#include "ccmrmp/search/validation/request.hpp"
#include "ccmrmp/search/validation/start_zones.hpp"

namespace ccmrmp {

using Group = std::vector<int>;

/// One that holds the traffic alone, indexed at the scale of the world's robots.
ReservationTable make_reservations(const World& world);

/// The names of release 0.1.0.
using Ledger = ReservationTable;
inline Ledger make_ledger(const World& world) { return make_reservations(world); }

/// The robots of one problem, each with its current path or none: what a coordination loop works on.
/// For use by one thread at a time. Making it, and any search, throws NoPlan (feasibility/no_plan.hpp) if
/// searching on is futile.
class Team {
 public:
  /// A low-level search that sees the team's current paths. It must not outlive the team.
  class Search {
   public:
    Search(Team& team, Group group, std::unique_ptr<LowLevel> low_level);
    /// Spends one more bounded effort. The paths obey the constraints, and avoid the others where they can.
    std::optional<Paths> run();

   private:
    Team* team_;
    Group group_;
    std::unique_ptr<LowLevel> low_level_;
  };

  /// `problem` must be valid. It and `deadline` must outlive the team.
  Team(const Problem& problem, const SearchOptions& options, const Deadline& deadline);

  [[nodiscard]] int size() const { return static_cast<int>(paths_.size()); }
  [[nodiscard]] const Paths& paths() const { return paths_; }
  void assign(Paths paths);

  Search search(const Group& group, std::vector<Constraint> constraints);
  /// Gives each pathless group, in order, paths that add no conflict. Returns the positions that failed.
  /// They may end after a follower's path has expired; that follower then has a conflict of its own.
  std::vector<int> fit(const std::vector<Group>& groups, int effort);

  std::vector<Conflict> conflicts();
  /// Keeps `robot` from the current belief of the conflict's other robot.
  [[nodiscard]] Constraint constrain(const Conflict& conflict, int robot) const;

  /// For each robot, seconds that no path can beat.
  [[nodiscard]] std::vector<double> lower_bounds() const;

  /// Limits the steps of motion that guided searches check from now on: a measure of time that is the same in
  /// every run.
  void allow_work(double more) { most_work_ = static_cast<double>(work_) + more; }
  [[nodiscard]] bool is_out_of_work() const { return static_cast<double>(work_) > most_work_; }
  /// Makes these motions, one for each robot, the current paths. False if the search would not have taken
  /// one.
  bool adopt(std::span<const Motion> motions);
  [[nodiscard]] const World& world() const { return world_; }
  [[nodiscard]] ThreadPool& pool() { return pool_; }
  [[nodiscard]] const Deadline& deadline() const { return *deadline_; }
  /// The robots that have to be planned together.
  std::vector<Group> groups();

  /// The plan that a path for each robot makes. It is not yet certified.
  [[nodiscard]] Plan plan(const Paths& paths) const;

 private:
  /// A group's paths, or none if its search failed, with the encounters that each has in the reservation
  /// table.
  struct Proposal {
    Paths paths;
    std::vector<std::vector<Encounter>> encounters;
  };

  void check(const Group& group) const;
  void check(const Paths& paths) const;
  /// Brings the reservation table up to the current paths, less those of `absent`.
  void synchronise(const Group& absent);
  Request request(const Group& group);
  [[nodiscard]] int batch_size() const;
  Proposal propose(Request task);
  bool try_add(const Proposal& proposal, std::vector<int>& newer);

  World world_;
  const Deadline* deadline_;
  ReservationTable reservations_;
  ConflictFinder finder_;
  StartZones starts_;
  LatticeCache lattices_;
  ThreadPool pool_;
  Paths paths_;
  std::uint64_t searches_ = 0;
  double batch_pairs_ = 0, batch_conflicts_ = 0;
  std::atomic<long> work_ = 0;
  double most_work_ = std::numeric_limits<double>::infinity();
};

}  // namespace ccmrmp
