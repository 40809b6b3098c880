#pragma once

#include <array>
#include <atomic>
#include <bit>
#include <cstdint>
#include <span>
#include <vector>

#include "ccmrmp/base/zeroed_array.hpp"
#include "ccmrmp/search/lattice/landmarks.hpp"
#include "ccmrmp/search/setup/world.hpp"

namespace ccmrmp {

/// A lattice over the workspace for one robot type. An edge is open if the body can sweep it within the
/// budget, and costs its time, length and risk. Edges are worked out when first asked for, from any thread.
class Lattice {
 public:
  static constexpr int kUnit = 20;  ///< the cost of the time that an edge along an axis takes
  static constexpr int kBlocked = 255;
  static constexpr int kTileSide = 8;  ///< vertices; a power of two
  using Cell = Eigen::Vector3i;
  using Costs = std::array<std::uint8_t, 32>;  ///< by direction

  struct Direction {
    Cell cell;
    int jump;  ///< the change in the vertex's number
    int cost;  ///< in the open
  };

  /// The spacing that suits the robot type and the map. Level n has 2⁻ⁿ of it.
  static double coarsest_spacing(const World& world, const RobotType& type);
  /// Whether a lattice with this spacing is small enough to hold.
  static bool fits(const Workspace& workspace, double spacing);

  Lattice(const World& world, const RobotType& type, double spacing);

  [[nodiscard]] double spacing() const { return spacing_; }
  /// The steps that an edge along an axis takes.
  [[nodiscard]] double edge_steps() const { return edge_steps_; }
  /// Whether the robot can take each edge by itself at about full speed: it has no momentum, and no longer
  /// stride.
  [[nodiscard]] bool has_whole_step_edges() const { return whole_step_edges_; }
  [[nodiscard]] int size() const { return static_cast<int>(risks_.size()); }
  [[nodiscard]] std::span<const Direction> directions() const { return directions_; }

  [[nodiscard]] Cell cell(int vertex) const {
    return {vertex & ((1 << y_shift_) - 1), (vertex & ((1 << z_shift_) - 1)) >> y_shift_, vertex >> z_shift_};
  }
  [[nodiscard]] int vertex(const Cell& at) const { return at.x() | at.y() << y_shift_ | at.z() << z_shift_; }
  /// The lowest vertex of the square or cube that holds this one.
  [[nodiscard]] int tile(int vertex) const { return vertex & tile_mask_; }
  [[nodiscard]] double coordinate(int vertex, int axis) const {
    return origin_[axis] + spacing_ * cell(vertex)[axis];
  }
  [[nodiscard]] Vec3 point(int vertex) const {
    return {coordinate(vertex, 0), coordinate(vertex, 1), coordinate(vertex, 2)};
  }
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
    return words_ == 1 ? std::bit_cast<Costs>(std::array<std::uint64_t, 4>{word(vertex, vertex)})
                       : costs<26>(vertex);
  }
  /// The same, for a caller that knows the number of directions.
  template <int Count>
  [[nodiscard]] std::array<std::uint8_t, (Count + 7) / 8 * 8> costs(int vertex) const {
    constexpr std::size_t kWords = (Count + 7) / 8;
    std::array<std::uint64_t, kWords> words;
    for (std::size_t i = 0; i < kWords; ++i) words[i] = word(vertex, vertex * kWords + i);
    return std::bit_cast<std::array<std::uint8_t, 8 * kWords>>(words);
  }
  /// Starts to fetch the vertex's costs from memory.
  void prefetch([[maybe_unused]] int vertex) const {
#ifdef __GNUC__
    __builtin_prefetch(&edges_[static_cast<std::size_t>(vertex) * words_]);
#endif
  }

  /// The obstacle risk at a vertex, with the typical covariance.
  [[nodiscard]] double risk(int vertex) const;
  [[nodiscard]] bool open(int vertex) const { return risk(vertex) <= world_->budget.step; }

  /// The cost from a vertex to a cell if nothing lay between them.
  [[nodiscard]] int least_cost(int vertex, const Cell& to) const {
    const Cell at = cell(vertex);
    const int x = std::abs(at.x() - to.x()), y = std::abs(at.y() - to.y());
    if (words_ == 1) return slopes_[0] * std::max(x, y) + slopes_[1] * std::min(x, y);
    const int z = std::abs(at.z() - to.z());
    const int most = std::max({x, y, z});
    const int least = std::min({x, y, z});
    return slopes_[0] * most + slopes_[1] * (x + y + z - most - least) + slopes_[2] * least;
  }

  Landmarks landmarks;

 private:
  /// One of the vertex's entries in `edges_`.
  [[nodiscard]] std::uint64_t word(int vertex, std::size_t entry) const {
    if (edges_[entry].load(std::memory_order_relaxed) == 0) evaluate_edges(vertex);
    return edges_[entry].load(std::memory_order_relaxed);
  }
  void evaluate_edges(int vertex) const;

  const World* world_;
  const RobotType* type_;
  double spacing_, per_length_, edge_steps_;
  bool whole_step_edges_;
  Vec3 origin_ = Vec3::Zero();
  Cell last_ = Cell::Zero();
  int y_shift_, z_shift_, tile_mask_, words_;
  std::array<int, 3> slopes_{};
  std::vector<Direction> directions_;
  // Zero is "not yet known". Threads that race store the same value.
  ZeroedArray<std::atomic<std::uint64_t>> edges_;
  ZeroedArray<std::atomic<float>> risks_;
};

}  // namespace ccmrmp
