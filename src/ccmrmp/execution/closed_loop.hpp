// Robots under one real Kalman filter and their feedback, in every run of a batch. Each run has its own
// filter covariance, since each may lose different measurements.
#pragma once

#include <span>
#include <vector>

#include "ccmrmp/belief/team_model.hpp"
#include "ccmrmp/execution/batch.hpp"

namespace ccmrmp {

/// A team's model with the matrices that sampling needs.
struct LoopModel : TeamModel {
  explicit LoopModel(TeamModel team);

  /// How many rows a closed loop keeps.
  [[nodiscard]] int rows() const { return 4 * copies * states + states * (states + 1) / 2; }

  struct Sampler {
    Eigen::MatrixXd feedback;  ///< B · gain
    Eigen::MatrixXd process_root, start_root;
    bool inert;  ///< A is the identity
  };
  std::vector<Sampler> samplers;
  int widest_block = 0;
};

/// Rows that the closed loops of one batch use in turn.
struct LoopScratch {
  LoopScratch(int states, int widest_block, int width)
      : product(widest_block * widest_block, width),
        cross(states, width),
        scales(states, width),
        reading(4, width) {}

  RunRows product, cross, scales, reading;
};

/// States are held as errors from the plan. `member` is a place in the team.
class ClosedLoop {
 public:
  /// Draws the start. Borrows its arguments. A loop that never `loses` a reading has the same covariance in
  /// every run, and computes it for one block of them.
  ClosedLoop(const LoopModel& model, bool loses, Batch& batch, LoopScratch& scratch);

  /// Applies the feedback and the process noise, and predicts. The step's readings must follow before
  /// another loop moves.
  void move();
  /// Part of `move` for a clipped member: adds rows of `changes`, from `first` on, to its inputs.
  void add_to_inputs(int member, const Eigen::MatrixXd& B, RunRows& changes, int first);
  /// Reads the member's own sensor in the runs where `available` is above 0, or in all if it is null.
  void read_sensor(int member, const double* available);
  void read_link(int first, int second, const double* available);

  /// Whether it is one robot with one state and one reading in each copy, and loses none.
  [[nodiscard]] bool scalar() const {
    return !loses_ && model_->states == 1 && model_->blocks[0].readings() == 1;
  }
  /// For a scalar loop, `move` and `read_sensor` in one pass over the runs.
  void move_and_read();

  /// Of the true state and of the estimate; `state` is a place in the member's whole state.
  const double* error(int member, int state) { return errors_[place(member, state)]; }
  const double* estimate(int member, int state) { return estimates_[place(member, state)]; }

 private:
  struct Weight {
    int state;
    double value;
  };

  [[nodiscard]] int place(int member, int state) const {
    return (state % model_->copies) * model_->states + model_->offsets[member] + state / model_->copies;
  }
  double* sigma(int i, int j) { return sigma_[std::max(i, j) * (std::max(i, j) + 1) / 2 + std::min(i, j)]; }
  void move_member(int member);
  void measure_scales(int member);
  void predict_block(int first, int second);
  void read(std::span<const Weight> weights, double noise, const double* available);

  const LoopModel* model_;
  bool loses_;
  int columns_;  ///< of the covariance that are kept
  Batch* batch_;
  LoopScratch* scratch_;
  RunRows errors_, estimates_, next_errors_, next_estimates_, sigma_;
};

}  // namespace ccmrmp
