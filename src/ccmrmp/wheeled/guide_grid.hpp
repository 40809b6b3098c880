#pragma once

#include "ccmrmp/base/deadline.hpp"
#include "ccmrmp/base/zeroed_array.hpp"
#include "ccmrmp/wheeled/obstacles.hpp"
#include "ccmrmp/wheeled/vehicle.hpp"

namespace ccmrmp::wheeled {

/// A graph over the floor for one vehicle: a vertex for each square cell, joined to its eight neighbours.
/// Vertices are moved away from obstacles, and in doors and lanes onto the middle line (Wilmarth, Amato and
/// Stiller 1999), so that edges run along those at any angle. It is computed as far as it is used.
class GuideGrid {
 public:
  static constexpr int kNone = -1;
  struct Edge {
    int to = kNone;
    float length = 0, clearance = 0;
  };
  struct Vertex {
    Vec2 point;
    Vec2 lane;  ///< the unit direction of the door or lane whose middle it is on, or zero
    double clearance;
    int column, row;
  };

  /// Borrows the obstacles. Cells are about as wide as the vehicle, divided by `refinement`.
  GuideGrid(const Obstacles& obstacles, const Vehicle& vehicle, int refinement);

  [[nodiscard]] double side() const { return side_; }
  [[nodiscard]] int size() const { return static_cast<int>(vertices_.size()); }
  /// These references last until the grid next grows.
  [[nodiscard]] const Vertex& operator[](int vertex) const { return vertices_[vertex]; }
  const std::array<Edge, 8>& edges(int vertex) {
    if (joined_[vertex] == 0) join(vertex);
    return edges_[vertex];
  }

  [[nodiscard]] double cells() const { return static_cast<double>(cells_.size()); }
  /// Computes all of it, after which any number of threads may use it. Throws OutOfTime.
  void complete(const Deadline& deadline);

  /// Calls visit(vertex) for the cells whose centres are within `extent` of `center` along both axes.
  template <class Visit>
  void for_each_near(Vec2 center, Vec2 extent, const Visit& visit) {
    const Vec2 low = (center - extent - origin_) * (1 / side_),
               high = (center + extent - origin_) * (1 / side_);
    const auto index = [](double place, int count) {
      return static_cast<int>(std::clamp(place, -1.0, 1.0 * count));
    };
    for (int row = index(std::ceil(low.y), rows_); row <= index(std::floor(high.y), rows_); ++row) {
      for (int column = index(std::ceil(low.x), columns_); column <= index(std::floor(high.x), columns_);
           ++column) {
        if (const int vertex = at(column, row); vertex != kNone) visit(vertex);
      }
    }
  }

 private:
  int at(int column, int row) {
    if (column < 0 || row < 0 || column >= columns_ || row >= rows_) return kNone;
    int& entry = cells_[static_cast<std::size_t>(row) * columns_ + column];
    if (entry == 0) entry = add_vertex(column, row) + 2;
    return entry - 2;
  }
  int add_vertex(int column, int row);
  bool center_in_lane(Vertex& vertex) const;
  void join(int vertex);

  const Obstacles* obstacles_;
  double side_;
  double least_, comfort_;  ///< clearances: of any vertex or edge, and that which vertices are moved to
  double inset_;            ///< of vertices from the bounds
  Vec2 origin_;             ///< the centre of the first cell
  int columns_, rows_;
  ZeroedArray<int> cells_;  ///< 0 if not yet known, else the vertex + 2
  std::vector<Vertex> vertices_;
  std::vector<std::array<Edge, 8>> edges_;
  std::vector<std::uint8_t> joined_;
  bool is_complete_ = false;
};

}  // namespace ccmrmp::wheeled
