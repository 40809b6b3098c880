#include "ccmrmp/search/lattice/cost_to_go.hpp"

#include <algorithm>
#include <cmath>
#include <functional>

namespace ccmrmp {

void CostToGo::reset(const Lattice& lattice, const Vec3& start, const Deadline& deadline,
                     double heuristic_weight) {
  for (const Queued& entry : queued_) marks_[entry.vertex] = kUntouched;
  if (std::ssize(marks_) <= lattice.size()) marks_.resize(lattice.size() + 1, kUntouched);
  queued_.clear();
  sources_.clear();
  for (; waiting_ > 0 && bucket_ <= highest_; ++bucket_)
    heads_[static_cast<unsigned>(bucket_) % kBuckets] = -1;
  lattice_ = &lattice;
  deadline_ = &deadline;
  target_ = lattice.nearest(start);
  landmarks_ = lattice.landmarks.costs.empty() ? nullptr : lattice.landmarks.costs.data();
  if (landmarks_ != nullptr) target_costs_ = landmarks_[lattice.vertex(target_)];
  congestion_.reset();
  weight_ = static_cast<int>(std::lround(heuristic_weight * kWholeWeight));
  sorted_ = false;
  waiting_ = 0;
}

inline int CostToGo::least_to_target(int vertex) const {
  const int straight = lattice_->least_cost(vertex, target_);
  if (landmarks_ == nullptr) return straight;
  return std::max(straight, Landmarks::least_cost(landmarks_[vertex], target_costs_));
}

inline int CostToGo::estimate(int vertex, int cost) const {
  return cost +
         static_cast<int>(static_cast<std::uint64_t>(least_to_target(vertex)) * weight_ / kWholeWeight);
}

void CostToGo::add_source(int vertex, int cost) {
  sources_.push_back({estimate(vertex, cost), cost, vertex});
}

void CostToGo::flag(int vertex, std::uint32_t flag) {
  marks_[vertex] |= flag;
  queued_.push_back({vertex, 0, -1});
}

void CostToGo::obstruct_tile(int tile) {
  flag(tile, kTileSeen);
  congestion_->list_taken(tile, taken_);
  for (const int vertex : taken_) flag(vertex, kObstructed);
}

/// An estimate outside the range of the circular bucket queue is clamped to that range.
inline void CostToGo::offer(int vertex, int cost, int estimate, int direction) {
  marks_[vertex] = static_cast<std::uint32_t>(cost) << kFlags |
                   static_cast<std::uint32_t>(direction + 1) << kCameShift | (marks_[vertex] & kLasting);
  if (waiting_++ == 0) bucket_ = highest_ = estimate;
  estimate = std::clamp(estimate, highest_ - kBuckets + 1, bucket_ + kBuckets - 1);
  bucket_ = std::min(bucket_, estimate);
  highest_ = std::max(highest_, estimate);
  int& head = heads_[static_cast<unsigned>(estimate) % kBuckets];
  lattice_->prefetch(vertex);
  queued_.push_back({vertex, cost, head});
  head = static_cast<int>(queued_.size()) - 1;
}

/// `Count` is that of the lattice's directions.
template <int Count>
void CostToGo::settle(int vertex) {
  visit_tile(vertex);
  const int crowd =
      congestion_ && congestion_->crowded() ? congestion_->crowd(vertex, least_to_target(vertex)) : 0;
  marks_[vertex] +=
      kFinal + (static_cast<std::uint32_t>(std::min(crowd, kUnreachable - 1 - value(vertex))) << kFlags);
  const int here = passing(vertex);
  const Lattice::Direction* const directions = lattice_->directions().data();
  const auto costs = lattice_->costs<Count>(vertex);
  const std::uint32_t* const marks = &marks_[vertex];
  unsigned better = 0;  // gathered without branches, which here could not be predicted
  for (int i = 0; i < Count; ++i) {
    const std::uint32_t mark = marks[directions[i].jump & -static_cast<int>(costs[i] != Lattice::kBlocked)];
    const auto offered = static_cast<std::uint32_t>(here + costs[i]);
    better |= (static_cast<unsigned>(offered < (mark >> kFlags)) & ~mark & kFinal) << i;
  }
  for (; better != 0; better &= better - 1) {
    const int i = std::countr_zero(better);
    const int next = vertex + directions[i].jump;
    offer(next, here + costs[i], estimate(next, here + costs[i]), i);
  }
}

int CostToGo::resume(int wanted) {
  if (!sorted_) std::ranges::sort(sources_, std::greater{});
  sorted_ = true;
  const bool weighted = weight_ > kWholeWeight, planar = lattice_->directions().size() == 8;
  for (unsigned settled = 0; !is_final(wanted);) {
    for (; !sources_.empty() && (weighted || waiting_ == 0 || sources_.back()[0] <= bucket_);
         sources_.pop_back()) {
      const auto [estimate, cost, vertex] = sources_.back();
      if (!is_final(vertex) && cost < value(vertex)) offer(vertex, cost, estimate, -1);
    }
    if (waiting_ == 0) return kUnreachable;
    int vertex = wanted;
    if (!weighted || value(wanted) == kUnreachable) {
      int& head = heads_[static_cast<unsigned>(bucket_) % kBuckets];
      if (head < 0) {
        ++bucket_;
        continue;
      }
      const Queued entry = queued_[head];
      head = entry.next;
      --waiting_;
      vertex = entry.vertex;
      if (entry.cost != value(vertex)) continue;
    }
    if (is_final(vertex)) continue;
    // The risks of a new vertex's edges can take milliseconds in 3D.
    if ((!planar || ++settled % 16 == 0) && deadline_->expired()) return kUnreachable;
    planar ? settle<8>(vertex) : settle<26>(vertex);
  }
  return value(wanted);
}

void CostToGo::obstruct(std::vector<int> vertices) {
  const std::span<const Lattice::Direction> directions = lattice_->directions();
  const int count = static_cast<int>(directions.size());
  const std::size_t given = vertices.size();
  for (const int vertex : vertices) flag(vertex, kObstructed);
  for (std::size_t at = 0; at < vertices.size();
       ++at) {  // appends their descendants in the shortest-path tree
    const Lattice::Costs costs = lattice_->costs(vertices[at]);
    for (int i = 0; i < count; ++i) {
      const int next = vertices[at] + directions[i].jump;
      if (costs[i] == Lattice::kBlocked || (marks_[next] >> kCameShift & kCameMask) != i + 1U) continue;
      marks_[next] = kUntouched | (marks_[next] & kLasting);
      vertices.push_back(next);
    }
  }
  for (const int vertex : std::span(vertices).subspan(given)) {
    const Lattice::Costs costs = lattice_->costs(vertex);
    for (int i = 0; i < count; ++i) {
      const int from = vertex + directions[i].jump;
      if (costs[i] == Lattice::kBlocked || !is_final(from)) continue;
      // Directions are listed so that each one's opposite is as far from the other end.
      const int cost = passing(from) + costs[i];
      if (cost < value(vertex)) offer(vertex, cost, estimate(vertex, cost), count - 1 - i);
    }
  }
}

void CostToGo::flood() { resume(lattice_->size()); }  // the mark past the last vertex is never reached

int CostToGo::next_vertex(int vertex) const {
  constexpr int kRounding = 1;  // an edge's cost may differ by this between its two ends
  const std::span<const Lattice::Direction> directions = lattice_->directions();
  const Lattice::Costs costs = lattice_->costs(vertex);
  int best = -1;
  int least = value(vertex) + kRounding + 1;
  for (std::size_t i = 0; i < directions.size(); ++i) {
    const int next = vertex + directions[i].jump;
    if (costs[i] == Lattice::kBlocked || !is_final(next) || passing(next) + costs[i] >= least) continue;
    least = passing(next) + costs[i];
    best = next;
  }
  return best;
}

}  // namespace ccmrmp
