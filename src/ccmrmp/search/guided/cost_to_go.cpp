#include "ccmrmp/search/guided/cost_to_go.hpp"

#include <algorithm>
#include <functional>

namespace ccmrmp {

void CostToGo::reset(const Roadmap& roadmap, const Vec3& start, const Deadline& deadline) {
  for (const Queued& entry : queued_) marks_[entry.vertex] = kUntouched;
  if (std::ssize(marks_) <= roadmap.size()) marks_.resize(roadmap.size() + 1, kUntouched);
  queued_.clear();
  sources_.clear();
  heads_.fill(-1);
  roadmap_ = &roadmap;
  deadline_ = &deadline;
  target_ = roadmap.nearest(start);
  landmarks_ = roadmap.landmarks.costs.empty() ? nullptr : roadmap.landmarks.costs.data();
  if (landmarks_ != nullptr) target_costs_ = landmarks_[roadmap.vertex(target_)];
  density_ = nullptr;
  sorted_ = false;
  waiting_ = 0;
}

inline int CostToGo::least_to_target(int vertex) const {
  const int straight = roadmap_->least_cost(roadmap_->cell(vertex), target_);
  if (landmarks_ == nullptr) return straight;
  return std::max(straight, Landmarks::least_cost(landmarks_[vertex], target_costs_));
}

void CostToGo::shun_crowds(const Density& density, int step) {
  density_ = density.empty() ? nullptr : &density;
  departure_ = step;
}

/// Delays grow much faster than the crowd does.
inline int CostToGo::crowd_toll(int vertex, int from_start) const {
  constexpr float kPrice = 35;
  if (density_ == nullptr) return 0;
  const double step = departure_ + std::max(from_start, 0) * roadmap_->edge_steps() * (1.0 / Roadmap::kUnit);
  const float share = density_->at(roadmap_->point(vertex), step);
  return static_cast<int>(std::min(kPrice * share * share, 10.0F) * Roadmap::kUnit);
}

void CostToGo::add_source(int vertex, int cost) {
  sources_.push_back({cost + least_to_target(vertex), cost, vertex});
}

void CostToGo::obstruct(int vertex) {
  marks_[vertex] |= kObstructed;
  queued_.push_back({vertex, -1});
}

inline void CostToGo::offer(int vertex, int cost, int estimate) {
  marks_[vertex] = static_cast<std::uint32_t>(cost) << 2U | (marks_[vertex] & kObstructed);
  int& head = heads_[static_cast<unsigned>(std::max(estimate, bucket_)) % kBuckets];
  queued_.push_back({vertex, head});
  head = static_cast<int>(queued_.size()) - 1;
  ++waiting_;
}

int CostToGo::resume(int wanted) {
  if (!sorted_) std::ranges::sort(sources_, std::greater{});
  sorted_ = true;
  const std::span<const Roadmap::Direction> directions = roadmap_->directions();
  for (unsigned work = 1; !is_final(wanted); ++work) {
    if (work % 4096 == 0 && deadline_->expired()) return kUnreachable;
    if (waiting_ == 0) {
      if (sources_.empty()) return kUnreachable;
      bucket_ = sources_.back()[0];
    }
    for (; !sources_.empty() && sources_.back()[0] <= bucket_; sources_.pop_back()) {
      const auto [estimate, cost, vertex] = sources_.back();
      if (!is_final(vertex) && cost < value(vertex)) offer(vertex, cost, estimate);
    }
    int& head = heads_[static_cast<unsigned>(bucket_) % kBuckets];
    if (head < 0) {
      ++bucket_;
      continue;
    }
    const int vertex = queued_[head].vertex;
    head = queued_[head].next;
    --waiting_;
    if (is_final(vertex)) continue;
    marks_[vertex] +=
        kFinal + (static_cast<std::uint32_t>(crowd_toll(vertex, bucket_ - value(vertex))) << 2U);
    const int here = passing(vertex);
    const Roadmap::Costs costs = roadmap_->costs(vertex);
    unsigned better = 0;  // gathered without branches, which here could not be predicted
    for (std::size_t i = 0; i < directions.size(); ++i) {
      const bool open = costs[i] != Roadmap::kBlocked;
      const std::uint32_t mark = marks_[vertex + (open ? directions[i].jump : 0)];
      const auto offered = static_cast<std::uint32_t>(here + costs[i]);
      better |= (static_cast<unsigned>(offered < (mark >> 2U)) & ~mark & kFinal) << i;
    }
    for (; better != 0; better &= better - 1) {
      const int i = std::countr_zero(better);
      const int next = vertex + directions[i].jump;
      offer(next, here + costs[i], here + costs[i] + least_to_target(next));
    }
  }
  return value(wanted);
}

void CostToGo::flood() { resume(roadmap_->size()); }  // the mark past the last vertex is never reached

int CostToGo::downhill(int vertex) const {
  constexpr int kRounding = 1;  // an edge's cost may differ by this between its two ends
  const std::span<const Roadmap::Direction> directions = roadmap_->directions();
  const Roadmap::Costs costs = roadmap_->costs(vertex);
  int best = -1;
  int least = value(vertex) + kRounding + 1;
  for (std::size_t i = 0; i < directions.size(); ++i) {
    const int next = vertex + directions[i].jump;
    if (costs[i] == Roadmap::kBlocked || !is_final(next) || passing(next) + costs[i] >= least) continue;
    least = passing(next) + costs[i];
    best = next;
  }
  return best;
}

}  // namespace ccmrmp
