// Runs a plan's closed loop many times, and counts what happens. `simulate` and the statistical certificate
// both read these counts.
#pragma once

#include <atomic>
#include <mutex>
#include <vector>

#include "ccmrmp/execution/rollout.hpp"
#include "ccmrmp/execution/wheeled_tables.hpp"
#include "ccmrmp/geometry/obstacle_index.hpp"

namespace ccmrmp {

/// A run's outcome depends on the seed and its number alone, and the counts are whole numbers. So they are
/// the same on any number of threads.
class Tally {
 public:
  static constexpr int kRunLimit = 1'000'000'000;

  struct Options {
    std::uint64_t seed = 0;
    int keep = 0;               ///< the poses of this many runs are kept
    bool notes_demand = false;  ///< whether `demand` is filled in
  };

  /// Borrows its arguments. `tables` is empty unless some robot is wheeled. Throws InvalidInput if the counts
  /// would need too much memory.
  Tally(const Schedule& schedule, const ObstacleIndex& index, std::span<const WheeledTable> tables,
        const Options& options);

  /// Adds runs until there are `total`. Returns false, and leaves the counts unusable, if the deadline
  /// expires.
  bool run_until(int total, ThreadPool& pool, const Deadline& deadline);

  [[nodiscard]] int runs() const { return runs_; }
  /// The runs in which the robot collides at this step. In a team with wheeled robots, that includes the move
  /// to the step.
  [[nodiscard]] int hits(int step, int robot) const {
    return hits_[std::size_t{1} * step * schedule_.robots() + robot];
  }
  /// The runs in which it collides at any moment until all wheeled robots stand, and those in which it ends
  /// in its goal.
  [[nodiscard]] int ever(int robot) const { return ever_[robot]; }
  [[nodiscard]] int arrived(int robot) const { return arrived_[robot]; }

  Demand demand;
  Rollout::Counts measurements;
  std::vector<double> positions;  ///< by kept run, step, robot and axis
  std::vector<double> headings;   ///< by kept run, step and robot; empty unless some robot is wheeled

 private:
  [[nodiscard]] int batch_width(int runs, int threads) const;
  void run_discs(int first, Batch& batch, Rollout& rollout, const Deadline& deadline);
  void run_bodies(int first, Batch& batch, Rollout& rollout, Demand* own, const Deadline& deadline);
  void add_hits(int step, std::span<const int> hits);

  const Schedule& schedule_;
  const ObstacleIndex& index_;
  std::span<const WheeledTable> tables_;
  Options options_;
  Filters filters_;
  int runs_ = 0;
  std::vector<std::atomic<int>> hits_, ever_, arrived_;
  std::mutex mutex_;  ///< for `demand` and `measurements`
};

}  // namespace ccmrmp
