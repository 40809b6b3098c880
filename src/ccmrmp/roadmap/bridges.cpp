#include "ccmrmp/roadmap/bridges.hpp"

#include <algorithm>
#include <map>

namespace ccmrmp {
namespace {

class Bridges {
 public:
  Bridges(Roadmap& roadmap, const ClearanceSamples& samples, int size)
      : roadmap_(roadmap),
        samples_(samples),
        space_(roadmap.space()),
        size_(size),
        gap_(space_.sizes.wall_gap(size, 1)),
        owner_(samples.size(), -1),
        parent_(samples.size(), -1) {}

  void add_all(const Deadline& deadline) {
    std::vector<int> queue;
    for (int vertex = 0; vertex < roadmap_.size(); ++vertex) {
      const int sample = samples_.at(roadmap_.point(vertex));
      if (sample < 0 || owner_[sample] >= 0 || !safe(roadmap_.point(vertex), samples_[sample].point))
        continue;
      owner_[sample] = vertex;
      queue.push_back(sample);
    }
    std::vector<std::pair<int, int>> borders;  // the nearest to their vertices first
    for (std::size_t head = 0; head < queue.size() && (head % 1024 != 0 || !deadline.expired()); ++head) {
      const int sample = queue[head];
      samples_.for_each_neighbour(sample, [&](int other) {
        if (owner_[other] < 0 && linked(sample, other)) {
          owner_[other] = owner_[sample];
          parent_[other] = sample;
          queue.push_back(other);
        } else if (owner_[other] > owner_[sample]) {
          borders.emplace_back(sample, other);
        }
      });
    }
    std::map<std::pair<int, int>, bool> joined;
    for (std::size_t i = 0; i < borders.size() && (i % 256 != 0 || !deadline.expired()); ++i) {
      const auto [a, b] = borders[i];
      bool& done = joined[{owner_[a], owner_[b]}];
      done = done || within_hops(owner_[a], owner_[b], kShortWay) || (linked(a, b) && bridge(a, b));
    }
  }

 private:
  static constexpr int kShortWay = 4;  // edges

  [[nodiscard]] bool safe(const Vec3& a, const Vec3& b) const {
    return space_.along(a, b, size_) <= space_.sizes.budget();
  }

  [[nodiscard]] bool linked(int a, int b) const {
    const auto &first = samples_[a], &second = samples_[b];
    if (second.clearance < gap_) return false;
    return first.clearance + second.clearance - 2 * gap_ >=
               (first.point - second.point).norm() + space_.sizes[size_].spread.deviation ||
           safe(first.point, second.point);
  }

  [[nodiscard]] bool within_hops(int from, int to, int hops) const {
    const auto open = [&](const Roadmap::Edge& edge) {
      return edge.risks.at(size_) <= space_.sizes.budget();
    };
    const auto edges = roadmap_.edges(from);
    if (std::ranges::any_of(edges, [&](const auto& edge) { return edge.to == to && open(edge); }))
      return true;
    return hops > 1 && std::ranges::any_of(edges, [&](const auto& edge) {
             return open(edge) && within_hops(edge.to, to, hops - 1);
           });
  }

  bool bridge(int a, int b) {
    std::vector<Vec3> way;
    for (int sample = a; sample >= 0; sample = parent_[sample]) way.push_back(samples_[sample].point);
    std::ranges::reverse(way);
    for (int sample = b; sample >= 0; sample = parent_[sample]) way.push_back(samples_[sample].point);
    way.push_back(roadmap_.point(owner_[b]));
    std::vector<Vec3> bends;
    Vec3 here = roadmap_.point(owner_[a]);
    for (int next = 0; !safe(here, way.back());) {
      // The point farthest from both ends that sees them; if there is none, the last that is in sight.
      int best = -1;
      std::pair<double, int> best_rank{0, -1};
      for (int i = next; i + 1 < std::ssize(way); ++i) {
        if (!safe(here, way[i])) continue;
        const std::pair rank{
            safe(way[i], way.back()) ? std::min((way[i] - here).norm(), (way[i] - way.back()).norm()) : 0, i};
        if (rank > best_rank) best = i;
        best_rank = std::max(best_rank, rank);
      }
      if (best < 0) return false;
      here = bends.emplace_back(way[best]);
      next = best + 1;
    }
    int from = owner_[a];
    for (const Vec3& bend : bends) {
      const int vertex = roadmap_.add_vertex(bend, roadmap_.risks_at(bend));
      roadmap_.add_edge(from, roadmap_.measure(from, vertex));
      from = vertex;
    }
    roadmap_.add_edge(from, roadmap_.measure(from, owner_[b]));
    return true;
  }

  Roadmap& roadmap_;
  const ClearanceSamples& samples_;
  const FreeSpace& space_;
  int size_;
  double gap_;
  std::vector<int> owner_, parent_;
};

}  // namespace

void add_bridges(Roadmap& roadmap, const ClearanceSamples& samples, int size, const Deadline& deadline) {
  Bridges(roadmap, samples, size).add_all(deadline);
}

}  // namespace ccmrmp
