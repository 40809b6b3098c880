#pragma once

#include <array>
#include <span>
#include <vector>

#include "ccmrmp/roadmap/free_space.hpp"
#include "ccmrmp/roadmap/lattice_fit.hpp"

namespace ccmrmp {

/// A graph of places where robots can stand, joined by straight moves, each with its obstacle risk for every
/// size class. draw_roadmap.hpp makes one.
class Roadmap {
 public:
  using Risks = std::array<float, SizeClasses::kMost>;
  struct Edge {
    int to;
    Risks risks;  ///< the highest along it, ends included
  };

  /// Empty. Borrows `space`.
  Roadmap(const FreeSpace& space, const LatticeFrame& frame);

  [[nodiscard]] const FreeSpace& space() const { return *space_; }
  [[nodiscard]] const LatticeFrame& frame() const { return frame_; }
  [[nodiscard]] int size() const { return static_cast<int>(points_.size()); }
  [[nodiscard]] const Vec3& point(int vertex) const { return points_[vertex]; }
  [[nodiscard]] const Risks& risks(int vertex) const { return risks_[vertex]; }
  [[nodiscard]] std::span<const Edge> edges(int vertex) const { return edges_[vertex]; }

  [[nodiscard]] Risks risks_at(const Vec3& point) const;
  int add_vertex(const Vec3& point, const Risks& risks);
  /// The edge from one vertex to another, whether or not the roadmap has it.
  [[nodiscard]] Edge measure(int from, int to) const;
  /// Adds it in both directions, unless no class can take it or it is there already.
  void add_edge(int from, const Edge& edge);

  /// Calls visit(vertex) for those within `reach` of `center`.
  template <class Visit>
  void for_each_near(const Vec3& center, double reach, Visit&& visit) const {
    for_each_in_box(center, reach, [&](int vertex) {
      if ((points_[vertex] - center).squaredNorm() <= reach * reach) visit(vertex);
    });
  }
  /// The same for those within `reach` along every axis, and perhaps a few more.
  template <class Visit>
  void for_each_in_box(const Vec3& center, double reach, Visit&& visit) const {
    const Cell low = cell(center.array() - reach), high = cell(center.array() + reach);
    for (int z = low[2]; z <= high[2]; ++z) {
      for (int y = low[1]; y <= high[1]; ++y) {
        for (int x = low[0]; x <= high[0]; ++x) {
          for (int vertex = heads_[number({x, y, z})]; vertex >= 0; vertex = next_[vertex]) visit(vertex);
        }
      }
    }
  }

 private:
  using Cell = std::array<int, 3>;

  [[nodiscard]] Cell cell(const Vec3& point) const {
    Cell at{};
    for (int axis = 0; axis < 3; ++axis) {
      at[axis] =
          static_cast<int>(std::clamp((point[axis] - low_[axis]) * per_length_, 0.0, cells_[axis] - 1.0));
    }
    return at;
  }
  [[nodiscard]] int number(const Cell& at) const { return (at[2] * cells_[1] + at[1]) * cells_[0] + at[0]; }

  const FreeSpace* space_;
  LatticeFrame frame_;
  std::vector<Vec3> points_;
  std::vector<Risks> risks_;
  std::vector<std::vector<Edge>> edges_;
  // The vertices in linked lists, by the cells of a grid.
  Vec3 low_;
  double per_length_;
  Cell cells_{};
  std::vector<int> heads_, next_;
};

}  // namespace ccmrmp
