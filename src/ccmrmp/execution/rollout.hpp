#pragma once

#include <cstdint>
#include <deque>
#include <span>
#include <vector>

#include "ccmrmp/belief/schedule.hpp"
#include "ccmrmp/execution/closed_loop.hpp"
#include "ccmrmp/execution/saturation.hpp"

namespace ccmrmp {

/// The filters of a plan: one for each linked team, and one for each other robot.
struct Filters {
  explicit Filters(const Schedule& schedule);

  struct Filter {
    const LoopModel* model;
    const LinkedTeam* team;  ///< null for a robot alone
    std::vector<int> members;
  };
  std::deque<LoopModel> models;  ///< robots that are alike share one
  std::vector<Filter> all;
  int most_states = 0, widest_block = 0;
};

/// All the bodies of a plan, moving step by step in every run of a batch.
class Rollout {
 public:
  struct Counts {
    std::int64_t saturated = 0;              ///< controls
    std::int64_t planned = 0, obtained = 0;  ///< fixes in regions, and links
  };

  /// Draws step 0. Borrows its arguments.
  Rollout(const Schedule& schedule, const Filters& filters, Batch& batch);

  void advance();
  /// By body, at the present step.
  [[nodiscard]] std::span<const Cloud> clouds() const { return clouds_; }
  [[nodiscard]] const Counts& counts() const { return counts_; }

 private:
  void locate(const Filters::Filter& filter, ClosedLoop& loop);
  void measure(const Filters::Filter& filter, ClosedLoop& loop);
  const double* counted(const double* available);
  void draw_traffic();

  const Schedule& schedule_;
  const Filters& filters_;
  Batch& batch_;
  LoopScratch scratch_;
  Saturation saturation_;
  RunRows available_, traffic_errors_;
  std::vector<ClosedLoop> loops_;
  std::vector<Cloud> clouds_;
  Counts counts_;
  int step_ = 0;
};

}  // namespace ccmrmp
