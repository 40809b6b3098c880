#pragma once

#include <cstdint>
#include <deque>
#include <span>
#include <vector>

#include "ccmrmp/belief/schedule.hpp"
#include "ccmrmp/execution/closed_loop.hpp"
#include "ccmrmp/execution/saturation.hpp"

namespace ccmrmp {

/// The filters of a plan: one for each linked team, and one for each other robot that is not wheeled.
struct Filters {
  explicit Filters(const Schedule& schedule);

  struct Filter {
    const LoopModel* model;
    const LinkedTeam* team;  ///< null for a robot alone
    std::vector<int> members;
    int clipped_inputs = 0;
  };
  std::deque<LoopModel> models;  ///< robots that are alike share one
  std::vector<Filter> all;
  int most_states = 0, widest_block = 0, most_clipped_inputs = 0;
};

/// The linear robots and the traffic of a plan, moving step by step in every run of a batch.
class Rollout {
 public:
  struct Counts {
    std::int64_t planned = 0, obtained = 0;  ///< fixes in regions, and links
  };

  /// Draws step 0. Borrows its arguments. `demand` may be null.
  Rollout(const Schedule& schedule, const Filters& filters, Batch& batch, Demand* demand);

  void advance();
  /// By body, at the present step. Those of wheeled robots are empty.
  [[nodiscard]] std::span<const Cloud> clouds() const { return clouds_; }
  [[nodiscard]] const Counts& counts() const { return counts_; }

 private:
  void move(const Filters::Filter& filter, ClosedLoop& loop);
  void locate(const Filters::Filter& filter, ClosedLoop& loop);
  void measure(const Filters::Filter& filter, ClosedLoop& loop);
  const double* counted(const double* available);
  void draw_traffic();

  const Schedule& schedule_;
  const Filters& filters_;
  Batch& batch_;
  Demand* demand_;
  LoopScratch scratch_;
  Saturation saturation_;
  RunRows available_, traffic_errors_, clipping_;
  std::vector<ClosedLoop> loops_;
  std::vector<Cloud> clouds_;
  Counts counts_;
  int step_ = 0;
};

}  // namespace ccmrmp
