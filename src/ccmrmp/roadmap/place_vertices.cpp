#include "ccmrmp/roadmap/place_vertices.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>
#include <vector>

namespace ccmrmp {
namespace {

using Sample = ClearanceSamples::Sample;

bool has_time(const Deadline& deadline, std::size_t done) { return done % 1024 != 0 || !deadline.expired(); }

class VertexPlacer {
 public:
  VertexPlacer(Roadmap& roadmap, const ClearanceSamples& samples, const Deadline& deadline)
      : roadmap_(roadmap),
        samples_(samples),
        deadline_(deadline),
        pitch_(roadmap.frame().pitch),
        apart_(std::min(0.99 * pitch_, std::max(0.8 * pitch_, roadmap.space().sizes.separation(0, 0.2)))),
        comfortable_(roadmap.space().sizes.wall_gap(0, 0.2)),
        to_turn_(roadmap.space().sizes[0].overhang),
        single_file_(samples.limits().narrow - pitch_ / 4),
        level_(0.05 * samples.limits().spacing) {}

  void place(std::span<const Vec3> lattice) {
    const auto is_narrow = [&](int i) { return samples_[i].medial && samples_[i].clearance < single_file_; };
    std::vector<int> order(samples_.size());
    std::iota(order.begin(), order.end(), 0);
    offer(by_clearance(select(order, [&](int i) { return is_narrow_junction(i); }), -1));
    offer(
        by_clearance(select(order, [&](int i) { return is_narrow(i) && samples_[i].between_opposite; }), 1));
    const auto is_corner = [&](int i) { return samples_[i].medial && !samples_[i].between_opposite; };
    offer_vertices(roadmap_, beside_walls(select(order, is_corner)), apart_, deadline_);

    const std::vector<int> outward = breadth_first();
    const auto is_mouth = [&](int i) {
      const double spare = samples_[i].clearance - to_turn_;
      return samples_[i].medial && spare >= comfortable_ && spare < single_file_;
    };
    offer(select(outward, is_mouth));
    const std::vector<Vec3> row = beside_walls(outward);
    for (const double spacing : {pitch_, apart_}) offer_vertices(roadmap_, row, spacing, deadline_);

    offer_vertices(roadmap_, with_clearance(lattice, comfortable_), apart_, deadline_);
    const auto is_left = [&](int i) {
      return samples_[i].clearance >= comfortable_ && samples_[i].clearance < comfortable_ + pitch_;
    };
    offer(by_clearance(select(order, is_left), -1));
  }

 private:
  template <class Test>
  [[nodiscard]] std::vector<int> select(std::span<const int> samples, const Test& test) const {
    std::vector<int> kept;
    for (std::size_t i = 0; i < samples.size() && has_time(deadline_, i); ++i) {
      if (test(samples[i])) kept.push_back(samples[i]);
    }
    return kept;
  }

  /// Ascending for a `sign` of 1, descending for -1.
  [[nodiscard]] std::vector<int> by_clearance(std::vector<int> samples, int sign) const {
    // Levels are few and samples may be millions, so this is a bucket sort.
    std::map<long, std::vector<int>> levels;
    for (const int i : samples) levels[sign * std::lround(samples_[i].clearance / level_)].push_back(i);
    auto next = samples.begin();
    for (const auto& [level, bucket] : levels) next = std::ranges::copy(bucket, next).out;
    return samples;
  }

  /// Whether the clearance along the medial axis is highest there.
  [[nodiscard]] bool is_narrow_junction(int i) const {
    const Sample& sample = samples_[i];
    if (!sample.medial || sample.clearance >= single_file_ + 2 * to_turn_) return false;
    bool highest = true, by_lane = false, above_lane = false;
    samples_.for_each_neighbour(i, [&](int neighbour) {
      const Sample& other = samples_[neighbour];
      highest = highest && other.clearance <= sample.clearance;
      by_lane = by_lane || other.medial;
      above_lane = above_lane || (other.between_opposite && other.clearance < sample.clearance - level_);
    });
    return highest && by_lane && (above_lane || !sample.between_opposite);
  }

  /// All samples, the nearest to the vertices so far first. A row then grows from those without gaps.
  [[nodiscard]] std::vector<int> breadth_first() const {
    std::vector<int> queue;
    std::vector<bool> is_queued(samples_.size());
    const auto push = [&](int sample) {
      if (sample < 0 || is_queued[sample]) return;
      is_queued[sample] = true;
      queue.push_back(sample);
    };
    for (int vertex = 0; vertex < roadmap_.size(); ++vertex) push(samples_.at(roadmap_.point(vertex)));
    for (int head = 0, unreached = 0; head < samples_.size() && has_time(deadline_, head); ++head) {
      while (head == std::ssize(queue)) push(unreached++);
      samples_.for_each_neighbour(queue[head], push);
    }
    return queue;
  }

  /// The samples that are near a wall, each moved to a comfortable distance from it.
  [[nodiscard]] std::vector<Vec3> beside_walls(std::span<const int> samples) const {
    std::vector<Vec3> points;
    for (const int i : samples) {
      const double excess = samples_[i].clearance - comfortable_ - to_turn_;
      if (excess < 2 * samples_.limits().spacing && !samples_[i].outward.isZero())
        points.emplace_back(samples_[i].point - excess * samples_[i].outward);
    }
    return with_clearance(points, 0.9 * comfortable_ + to_turn_);
  }

  [[nodiscard]] std::vector<Vec3> with_clearance(std::span<const Vec3> points, double least) const {
    std::vector<Vec3> kept;
    for (std::size_t i = 0; i < points.size() && has_time(deadline_, i); ++i) {
      if (roadmap_.space().index.clearance(points[i], least) >= least) kept.push_back(points[i]);
    }
    return kept;
  }

  void offer(std::span<const int> samples) {
    std::vector<Vec3> points(samples.size());
    std::ranges::transform(samples, points.begin(), [&](int i) { return samples_[i].point; });
    offer_vertices(roadmap_, points, apart_, deadline_);
  }

  Roadmap& roadmap_;
  const ClearanceSamples& samples_;
  const Deadline& deadline_;
  double pitch_, apart_;
  double comfortable_;  ///< the clearance at which a wall costs little
  double to_turn_;      ///< what a long body needs beyond that
  double single_file_;  ///< the clearance below which robots cannot pass each other
  double level_;        ///< a difference in clearance that counts
};

}  // namespace

void offer_vertices(Roadmap& roadmap, std::span<const Vec3> points, double apart, const Deadline& deadline) {
  for (std::size_t i = 0; i < points.size() && has_time(deadline, i); ++i) {
    bool is_free = true;
    if (apart > 0) roadmap.for_each_near(points[i], apart, [&](int /*vertex*/) { is_free = false; });
    if (!is_free) continue;
    const Roadmap::Risks risks = roadmap.risks_at(points[i]);
    if (std::ranges::min(risks) <= roadmap.space().sizes.budget()) roadmap.add_vertex(points[i], risks);
  }
}

void place_vertices(Roadmap& roadmap, const ClearanceSamples& samples, std::span<const Vec3> lattice,
                    const Deadline& deadline) {
  VertexPlacer(roadmap, samples, deadline).place(lattice);
}

}  // namespace ccmrmp
