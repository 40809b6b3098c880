#include "ccmrmp/execution/closed_loop.hpp"

#include <algorithm>
#include <cmath>

#include "ccmrmp/belief/independent_noise.hpp"

namespace ccmrmp {

LoopModel::LoopModel(TeamModel team) : TeamModel(std::move(team)) {
  for (const LinearModel& model : models) {
    samplers.push_back({model.B.lazyProduct(model.gain), IndependentNoise(model.Q).root(),
                        IndependentNoise(model.start_cov).root(), model.A.isIdentity(0)});
    widest_block = std::max(widest_block, model.states());
  }
}

ClosedLoop::ClosedLoop(const LoopModel& model, bool loses, Batch& batch, LoopScratch& scratch)
    : model_(&model),
      loses_(loses),
      columns_(loses ? batch.width() : simd::kRunsPerBlock),
      batch_(&batch),
      scratch_(&scratch),
      errors_(model.copies * model.states, batch.width()),
      estimates_(errors_),
      next_errors_(errors_),
      next_estimates_(errors_),
      sigma_(model.states * (model.states + 1) / 2, batch.width()) {
  for (int member = 0; member < std::ssize(model.blocks); ++member) {
    const int n = model.blocks[member].states(), offset = model.offsets[member];
    RunRows& noise = batch.normals(model.copies * n);
    for (int i = 0; i < n; ++i) {
      for (int copy = 0; copy < model.copies; ++copy) {
        for (int j = 0; j < n; ++j) batch.add(noise[copy * n + j], model.samplers[member].start_root(i, j));
        batch.sum_into(errors_[copy * model.states + offset + i]);
      }
      for (int j = 0; j <= i; ++j) {
        batch.sum_into(sigma(offset + i, offset + j), model.blocks[member].start_cov(i, j));
      }
    }
  }
}

void ClosedLoop::move() {
  for (int member = 0; member < std::ssize(model_->blocks); ++member) {
    move_member(member);
    measure_scales(member);
    for (int other = 0; other <= member; ++other) predict_block(member, other);
  }
  std::swap(errors_, next_errors_);
  std::swap(estimates_, next_estimates_);
  for (int i = 0; i < model_->states; ++i) {
    batch_->add(sigma(i, i), 1);
    batch_->add(scratch_->scales[i], kLoading);
    batch_->sum_into(sigma(i, i), 0, columns_);
  }
}

void ClosedLoop::add_to_inputs(int member, const Eigen::MatrixXd& B, RunRows& changes, int first) {
  for (int state = 0; state < B.rows(); ++state) {
    for (double* row : {errors_[place(member, state)], estimates_[place(member, state)]}) {
      batch_->add(row, 1);
      for (int j = 0; j < B.cols(); ++j) batch_->add(changes[first + j], B(state, j));
      batch_->sum_into(row);
    }
  }
}

// The scales of the diagonal loading (filter_model.hpp).
void ClosedLoop::measure_scales(int member) {
  const FilterModel& block = model_->blocks[member];
  const int offset = model_->offsets[member];
  for (int i = 0; i < block.states(); ++i) {
    for (int k = 0; k < block.states(); ++k)
      batch_->add(sigma(offset + k, offset + k), block.A(i, k) * block.A(i, k));
    batch_->sum_into(scratch_->scales[offset + i], block.Q(i, i), columns_);
  }
}

// e⁺ = A e − B K ê + w, and ê⁻ = (A − B K) ê.
void ClosedLoop::move_member(int member) {
  const FilterModel& block = model_->blocks[member];
  const LoopModel::Sampler& sampler = model_->samplers[member];
  const int n = block.states();
  RunRows& noise = batch_->normals(model_->copies * n);
  for (int copy = 0; copy < model_->copies; ++copy) {
    const int offset = copy * model_->states + model_->offsets[member];
    for (int i = 0; i < n; ++i) {
      for (int j = 0; j < n; ++j) {
        batch_->add(errors_[offset + j], block.A(i, j));
        batch_->add(estimates_[offset + j], -sampler.feedback(i, j));
        batch_->add(noise[copy * n + j], sampler.process_root(i, j));
      }
      batch_->sum_into(next_errors_[offset + i]);
      for (int j = 0; j < n; ++j) batch_->add(estimates_[offset + j], block.closed_loop(i, j));
      batch_->sum_into(next_estimates_[offset + i]);
    }
  }
}

// Σ₁₂ ← A₁ Σ₁₂ A₂ᵀ, plus Q on the diagonal.
void ClosedLoop::predict_block(int first, int second) {
  if (first != second && model_->samplers[first].inert && model_->samplers[second].inert) return;
  const FilterModel &a = model_->blocks[first], &b = model_->blocks[second];
  const int row = model_->offsets[first], column = model_->offsets[second];
  for (int i = 0; i < a.states(); ++i) {
    for (int j = 0; j < b.states(); ++j) {
      for (int k = 0; k < a.states(); ++k) batch_->add(sigma(row + k, column + j), a.A(i, k));
      batch_->sum_into(scratch_->product[i * b.states() + j], 0, columns_);
    }
  }
  for (int i = 0; i < a.states(); ++i) {
    for (int j = 0; j < (first == second ? i + 1 : b.states()); ++j) {
      for (int k = 0; k < b.states(); ++k) batch_->add(scratch_->product[i * b.states() + k], b.A(j, k));
      batch_->sum_into(sigma(row + i, column + j), first == second ? a.Q(i, j) : 0, columns_);
    }
  }
}

void ClosedLoop::move_and_read() {
  const FilterModel& block = model_->blocks[0];
  const LoopModel::Sampler& sampler = model_->samplers[0];
  const double a = block.A(0, 0), c = block.sensor(0, 0), noise = block.reading_noise[0];
  const double scale = a * *sigma_[0] * a + block.Q(0, 0), prior = scale + kLoading * scale;
  const double gain = prior * c / (c * (prior + kLoading * scale) * c + noise + kLeastReadingNoise);
  std::fill_n(sigma_[0], columns_, prior - gain * c * prior);
  const simd::ScalarStep step{.keep = a,
                              .push = -sampler.feedback(0, 0),
                              .process = sampler.process_root(0, 0),
                              .trust = (1 - gain * c) * block.closed_loop(0, 0),
                              .gain = gain * c,
                              .sensor = gain * std::sqrt(noise)};
  RunRows& draws = batch_->normals(2 * model_->copies);
  CCMRMP_DISPATCH(take_scalar_step)(step, draws[0], model_->copies * batch_->width(), errors_[0],
                                    estimates_[0]);
}

void ClosedLoop::read_sensor(int member, const double* available) {
  const FilterModel& block = model_->blocks[member];
  std::array<Weight, kMaxStates> weights;
  for (int r = 0; r < block.readings(); ++r) {
    for (int s = 0; s < block.states(); ++s) weights[s] = {model_->offsets[member] + s, block.sensor(s, r)};
    read(std::span(weights).first(block.states()), block.reading_noise[r], available);
  }
}

void ClosedLoop::read_link(int first, int second, const double* available) {
  for (int axis = 0; axis < model_->axes; ++axis) {
    const std::array<Weight, 2> weights = {
        {{model_->offsets[first] + axis, 1}, {model_->offsets[second] + axis, -1}}};
    read(weights, model_->link_noise, available);
  }
}

void ClosedLoop::read(std::span<const Weight> weights, double noise, const double* available) {
  const int n = model_->states;
  RunRows &cross = scratch_->cross, &rows = scratch_->reading;
  for (int i = 0; i < n; ++i) {
    for (const auto& [state, value] : weights) batch_->add(sigma(i, state), value);
    batch_->sum_into(cross[i], 0, columns_);
  }
  for (const auto& [state, value] : weights) {
    batch_->add(cross[state], value);
    batch_->add(scratch_->scales[state], kLoading * value * value);
  }
  batch_->sum_into(rows[0], noise + kLeastReadingNoise, columns_);
  RunRows& draws = batch_->normals(model_->copies);
  for (int copy = 0; copy < model_->copies; ++copy) {
    for (const auto& [state, value] : weights) {
      batch_->add(errors_[copy * n + state], value);
      batch_->add(estimates_[copy * n + state], -value);
    }
    batch_->add(draws[copy], std::sqrt(noise));
    batch_->sum_into(rows[1 + copy]);
  }
  const simd::RowReading reading{columns_,  n,      loses_ ? model_->copies : 0, cross[0], rows[0],
                                 available, rows[1]};
  CCMRMP_DISPATCH(take_reading)(reading, batch_->width(), estimates_[0], sigma_[0]);
  if (loses_) return;
  for (int copy = 0; copy < model_->copies; ++copy) {
    for (int i = 0; i < n; ++i) {
      batch_->add(estimates_[copy * n + i], 1);
      batch_->add(rows[1 + copy], *cross[i] / *rows[0]);
      batch_->sum_into(estimates_[copy * n + i]);
    }
  }
}

}  // namespace ccmrmp
