#pragma once

#include <array>
#include <atomic>
#include <bit>
#include <cstdint>
#include <span>
#include <vector>

#include "ccmrmp/search/guided/landmarks.hpp"
#include "ccmrmp/search/world.hpp"

namespace ccmrmp {

/// The extra cost of moving over that of waiting, at top speed: among equally quick ways the shorter wins.
inline constexpr double kLengthPrice = 0.1;

/// A lattice over the workspace for one breed. An edge is open if the body can sweep it within the budget,
/// and costs its time, length and risk. Edges are worked out when first asked for, from any thread.
class Roadmap {
 public:
  static constexpr int kUnit = 20;  ///< the cost of the time that an edge along an axis takes
  static constexpr int kBlocked = 255;
  using Cell = Eigen::Vector3i;
  using Costs = std::array<std::uint8_t, 32>;  ///< by direction

  struct Direction {
    Cell cell;
    int jump;  ///< the change in the vertex's number
    int cost;  ///< in the open
  };

  /// The spacing that suits the breed and the map. Level n has 2⁻ⁿ of it.
  static double coarsest_spacing(const World& world, const Breed& breed);
  /// Whether a lattice with this spacing is small enough to hold.
  static bool fits(const Workspace& workspace, double spacing);

  Roadmap(const World& world, const Breed& breed, double spacing);

  [[nodiscard]] double spacing() const { return spacing_; }
  /// The steps that an edge along an axis takes.
  [[nodiscard]] double edge_steps() const { return edge_steps_; }
  [[nodiscard]] int size() const { return static_cast<int>(risks_.size()); }
  [[nodiscard]] std::span<const Direction> directions() const { return directions_; }

  [[nodiscard]] Cell cell(int vertex) const {
    return {vertex & ((1 << y_shift_) - 1), (vertex & ((1 << z_shift_) - 1)) >> y_shift_, vertex >> z_shift_};
  }
  [[nodiscard]] int vertex(const Cell& at) const { return at.x() | at.y() << y_shift_ | at.z() << z_shift_; }
  [[nodiscard]] Vec3 point(int vertex) const { return origin_ + spacing_ * cell(vertex).cast<double>(); }
  [[nodiscard]] Cell nearest(const Vec3& point) const {
    return ((point - origin_) / spacing_ + Vec3::Constant(0.5)).cwiseMax(0).cast<int>().cwiseMin(last_);
  }

  /// Calls visit(vertex) for those within `reach` of `center` along every axis.
  template <class Visit>
  void around(const Vec3& center, double reach, Visit&& visit) const {
    Cell low;
    Cell high;
    for (int axis = 0; axis < 3; ++axis) {
      const double end = last_[axis] + 1;
      const double from = std::clamp((center[axis] - reach - origin_[axis]) * per_length_, 0.0, end);
      low[axis] = static_cast<int>(from) + (static_cast<int>(from) < from ? 1 : 0);
      high[axis] =
          static_cast<int>(std::clamp((center[axis] + reach - origin_[axis]) * per_length_ + 1, 0.0, end)) -
          1;
    }
    for (int z = low.z(); z <= high.z(); ++z) {
      for (int y = low.y(); y <= high.y(); ++y) {
        for (int x = low.x(); x <= high.x(); ++x) visit(vertex({x, y, z}));
      }
    }
  }

  [[nodiscard]] Costs costs(int vertex) const {
    std::array<std::uint64_t, 4> words{};
    for (int word = 0; word < words_; ++word) {
      words[word] = edges_[static_cast<std::size_t>(vertex) * words_ + word].load(std::memory_order_relaxed);
      if (words[word] == 0) return survey(vertex);
    }
    return std::bit_cast<Costs>(words);
  }

  /// The obstacle risk at a vertex, with the typical covariance.
  [[nodiscard]] double risk(int vertex) const;
  [[nodiscard]] bool open(int vertex) const { return risk(vertex) <= world_->budget.step; }

  /// The cost between two cells if nothing lay between them.
  [[nodiscard]] int least_cost(const Cell& a, const Cell& b) const {
    const Cell d = (a - b).cwiseAbs();
    const int most = d.maxCoeff();
    const int least = d.minCoeff();
    return slopes_[0] * most + slopes_[1] * (d.sum() - most - least) + slopes_[2] * least;
  }

  Landmarks landmarks;

 private:
  [[nodiscard]] Costs survey(int vertex) const;

  const World* world_;
  const Breed* breed_;
  double spacing_, per_length_, edge_steps_;
  Vec3 origin_ = Vec3::Zero();
  Cell last_ = Cell::Zero();
  int y_shift_, z_shift_, words_;
  std::array<int, 3> slopes_{};
  std::vector<Direction> directions_;
  // Zero is "not yet known". Threads that race store the same value.
  mutable std::vector<std::atomic<std::uint64_t>> edges_;
  mutable std::vector<std::atomic<float>> risks_;
};

}  // namespace ccmrmp
