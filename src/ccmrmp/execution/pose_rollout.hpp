// The poses of all the bodies of a team that has wheeled robots, step by step in every run of a batch. It
// drives the wheeled ones, and takes the others from a Rollout.
#pragma once

#include <span>
#include <vector>

#include "ccmrmp/execution/batch.hpp"
#include "ccmrmp/execution/saturation.hpp"
#include "ccmrmp/execution/wheeled_tables.hpp"
#include "ccmrmp/models/rigid_body.hpp"

namespace ccmrmp {

/// One body over the last step.
struct BodyRuns {
  MovingBody nominal;
  float *before, *after;      ///< rows of errors: x, y and heading
  simd::Excursion then, now;  ///< of `before` and `after`
  bool moved = false;         ///< if not, `after` is `before`

  [[nodiscard]] MovingBody in_run(int run, int width) const {
    const auto off = [&](const Pose& pose, const float* rows) {
      return Pose{pose.x + rows[run], pose.y + rows[width + run], pose.heading + rows[2 * width + run]};
    };
    return {nominal.outline, off(nominal.from, before), off(nominal.to, after)};
  }
};

class PoseRollout {
 public:
  static constexpr int kRowsPerBody = 11;

  /// Draws step 0. Borrows its arguments. `clouds` has one for each body that is not wheeled, at its place.
  /// `demand` may be null.
  PoseRollout(const Schedule& schedule, std::span<const WheeledTable> tables, Batch& batch,
              std::span<const Cloud> clouds, Demand* demand);

  void advance(std::span<const Cloud> clouds);
  [[nodiscard]] std::span<const BodyRuns> bodies() const { return bodies_; }

 private:
  [[nodiscard]] bool is_wheeled(int body) const {
    return body < schedule_.robots() && schedule_.problem().robots[body].wheeled;
  }
  float* rows(int body) { return rows_[body * kRowsPerBody]; }
  const float* normals(int count);
  void prefetch(int robot) const;
  void flip(int body);
  void draw_start(int robot);
  void take(int body, const Cloud& cloud);
  void drive(int robot);
  void measure(BodyRuns& body) const;
  void note_demand(int robot, const float* command);

  const Schedule& schedule_;
  std::span<const WheeledTable> tables_;
  Batch& batch_;
  Demand* demand_;
  int width_, step_ = 0;
  RowsOf<float> rows_;  ///< for each body: two poses in turn, the estimate and the command
  RowsOf<float> wanted_, normals_;
  int normals_left_ = 0;
  std::vector<BodyRuns> bodies_;
};

}  // namespace ccmrmp
