#pragma once

#include <cstdint>
#include <span>
#include <stdexcept>
#include <vector>

#include "ccmrmp/base/thread_pool.hpp"
#include "ccmrmp/crowd/distance_tables.hpp"
#include "ccmrmp/roadmap/roadmap.hpp"

namespace ccmrmp {

/// Where a robot stands at first, and where it may end.
struct Trip {
  Vec3 start, goal;
  double slack;  ///< how far from `goal` it may park
};

/// A robot cannot be put on the roadmap, or has no way there.
class OffRoadmap : public std::runtime_error {
 public:
  OffRoadmap(int robot, const char* why) : std::runtime_error(why), robot(robot) {}
  int robot;
};

/// A position in single precision, along the axes of the roadmap's frame.
struct Point {
  float x, y, z;
  Point operator-(const Point& other) const { return {x - other.x, y - other.y, z - other.z}; }
  [[nodiscard]] float dot(const Point& other) const { return x * other.x + y * other.y + z * other.z; }
};

/// The squared distance from the origin to a segment.
inline float least_squared(const Point& from, const Point& to) {
  const Point move = to - from;
  const float before = -from.dot(move), length = move.dot(move);
  if (before <= 0) return from.dot(from);
  return before >= length ? to.dot(to) : std::max(0.0F, from.dot(from) - before * before / length);
}

/// A multi-agent path finding problem on a roadmap.
///
/// Robots stand on places. Each vertex is one, with the same number. A start or goal that is not on a vertex
/// is a private place, which counts as taking up a vertex nearby. No two robots take up the same vertex at
/// once.
class Instance {
 public:
  struct Step {
    int place;
    float risk;  ///< from obstacles, the highest on the way
  };

  /// Borrows the roadmap, and adds vertices where starts or goals are denser than it. Throws OffRoadmap, or
  /// OutOfTime.
  Instance(Roadmap& roadmap, std::span<const Trip> trips, ThreadPool& pool, const Deadline& deadline);

  [[nodiscard]] const Roadmap& roadmap() const { return *roadmap_; }
  [[nodiscard]] const SizeClasses& sizes() const { return *sizes_; }
  [[nodiscard]] int robots() const { return static_cast<int>(starts_.size()); }
  [[nodiscard]] int vertices() const { return vertices_; }
  [[nodiscard]] const std::vector<int>& starts() const { return starts_; }
  [[nodiscard]] const std::vector<int>& goals() const { return goals_; }

  [[nodiscard]] int vertex(int place) const {
    return place < vertices_ ? place : private_[place - vertices_].vertex;
  }
  [[nodiscard]] const Vec3& position(int place) const {
    return place < vertices_ ? roadmap_->point(place) : private_[place - vertices_].position;
  }
  [[nodiscard]] const Point& point(int place) const { return points_[place]; }
  [[nodiscard]] float standing_risk(int robot, int place) const {
    return place < vertices_ ? roadmap_->risks(place)[sizes_->of(robot)] : private_[place - vertices_].risk;
  }
  /// The vertices one edge away that the robot fits on.
  [[nodiscard]] std::span<const int> neighbours(int robot, int vertex) const {
    return graphs_[sizes_->of(robot)].from(vertex);
  }
  /// The other vertices whose robots may come within reach of this one's during one move each.
  [[nodiscard]] std::span<const int> near(int vertex) const { return near_.from(vertex); }
  /// The edges from a vertex to that of the robot's goal.
  [[nodiscard]] int distance(int robot, int vertex) const { return distances_[robot][vertex]; }

  [[nodiscard]] const std::vector<DistanceTable>& distances() const { return distances_; }
  [[nodiscard]] const Adjacency& graph(int robot) const { return graphs_[sizes_->of(robot)]; }
  /// The robots in groups for `distance_tables`: of one size class, with goals close together.
  [[nodiscard]] const std::vector<std::vector<int>>& batches() const { return batches_; }

  /// Calls visit(Step) for each move that the robot can make from a place.
  template <class Visit>
  void for_each_step(int robot, int place, Visit&& visit) const {
    const int goal = goals_[robot], size = sizes_->of(robot), from = vertex(place);
    if (place >= vertices_) {
      for (const Step& step : private_[place - vertices_].steps) visit(step);
      return;
    }
    const Graph& graph = graphs_[size];
    const int goal_vertex = goal < vertices_ ? -1 : vertex(goal);
    for (int edge = graph.begin[from]; edge < graph.begin[from + 1]; ++edge) {
      const Step step{graph.to[edge], graph.risk[edge]};
      visit(step.place == goal_vertex ? into_goal(goal, from, step) : step);
    }
    if (from == goal_vertex) visit(into_goal(goal, from, {}));
  }

 private:
  struct Graph : Adjacency {
    std::vector<float> risk;
  };
  struct PrivatePlace {
    Vec3 position;
    int vertex;
    float risk;
    std::vector<Step> steps;
  };

  /// The move from a vertex straight to a private goal, if that is safe.
  [[nodiscard]] Step into_goal(int goal, int from, const Step& otherwise) const {
    for (const Step& step : private_[goal - vertices_].steps) {
      if (step.place == from) return {goal, step.risk};
    }
    return otherwise;
  }
  std::vector<int> attach(std::span<const Vec3> positions, const Deadline& deadline);
  void add_places(std::span<const Vec3> positions, std::vector<int>& places);
  void list_edges();
  void list_near(ThreadPool& pool, const Deadline& deadline);
  void form_batches(std::span<int> robots);
  void find_distances(ThreadPool& pool, const Deadline& deadline);

  Roadmap* roadmap_;
  const SizeClasses* sizes_;
  int vertices_ = 0;
  std::vector<int> starts_, goals_;
  std::vector<PrivatePlace> private_;
  std::vector<Point> points_;
  std::vector<Graph> graphs_;  ///< by size class
  Adjacency near_;
  std::vector<std::vector<int>> batches_;
  std::vector<DistanceTable> distances_;
};

}  // namespace ccmrmp
