#include "ccmrmp/crowd/instance.hpp"

#include <algorithm>

#include "ccmrmp/crowd/parking_spots.hpp"

namespace ccmrmp {

Instance::Instance(Roadmap& roadmap, std::span<const Trip> trips, ThreadPool& pool, const Deadline& deadline)
    : roadmap_(&roadmap), sizes_(&roadmap.space().sizes) {
  std::vector<Vec3> starts;
  starts.reserve(trips.size());
  for (const Trip& trip : trips) starts.push_back(trip.start);
  require_safe_starts(roadmap.space(), starts);
  const std::vector<Vec3> goals = choose_parking_spots(roadmap, trips, deadline);
  starts_ = attach(starts, deadline);
  goals_ = attach(goals, deadline);
  vertices_ = roadmap.size();
  add_places(starts, starts_);
  add_places(goals, goals_);
  for (int robot = 0; robot < robots(); ++robot) {
    if (starts[robot] == goals[robot] && vertex(starts_[robot]) == vertex(goals_[robot]))
      starts_[robot] = goals_[robot];
  }
  const LatticeFrame& frame = roadmap.frame();
  for (int place = 0; place < vertices_ + std::ssize(private_); ++place) {
    const Vec3 at = frame.turn_in(position(place) - frame.origin);
    points_.push_back({static_cast<float>(at.x()), static_cast<float>(at.y()), static_cast<float>(at.z())});
  }
  list_edges();
  list_near(pool, deadline);
  find_distances(pool, deadline);
  if (deadline.expired()) throw OutOfTime();
  for (int robot = 0; robot < robots(); ++robot) {
    if (distance(robot, vertex(starts_[robot])) == kUnreachableVertex)
      throw OffRoadmap(robot, "has no way to its goal on the roadmap");
  }
}

/// A vertex of its own for each robot's position, the nearest pairs first.
std::vector<int> Instance::attach(std::span<const Vec3> positions, const Deadline& deadline) {
  const FreeSpace& space = roadmap_->space();
  const double pitch = roadmap_->frame().pitch;
  const auto reaches = [&](int robot, int vertex) {
    return space.along(positions[robot], roadmap_->point(vertex), sizes_->of(robot)) <= sizes_->budget();
  };
  const auto leads_on = [&](int robot, int vertex) {
    return std::ranges::any_of(roadmap_->edges(vertex), [&](const auto& edge) {
      return edge.risks.at(sizes_->of(robot)) <= sizes_->budget();
    });
  };
  std::vector<std::tuple<double, int, int>> pairs;
  for (int robot = 0; robot < std::ssize(positions); ++robot) {
    roadmap_->for_each_near(positions[robot], 0.95 * pitch, [&](int vertex) {
      pairs.emplace_back((roadmap_->point(vertex) - positions[robot]).squaredNorm(), robot, vertex);
    });
  }
  std::ranges::sort(pairs);
  std::vector<int> vertex_of(positions.size(), -1);
  std::vector<bool> taken(roadmap_->size());
  for (const auto& [squared, robot, vertex] : pairs) {
    if (vertex_of[robot] >= 0 || taken[vertex] || !leads_on(robot, vertex) || !reaches(robot, vertex))
      continue;
    vertex_of[robot] = vertex;
    taken[vertex] = true;
  }
  for (int robot = 0; robot < std::ssize(positions); ++robot) {
    if (vertex_of[robot] >= 0) continue;
    if (deadline.expired()) throw OutOfTime();
    const int added = vertex_of[robot] =
        roadmap_->add_vertex(positions[robot], roadmap_->risks_at(positions[robot]));
    for (const double reach : {1.5 * pitch, 3 * pitch, 6 * pitch}) {
      roadmap_->for_each_near(positions[robot], reach, [&](int vertex) {
        roadmap_->add_edge(added, roadmap_->measure(added, vertex));
      });
      if (!roadmap_->edges(added).empty()) break;
    }
  }
  return vertex_of;
}

/// Turns each robot's vertex into its place.
void Instance::add_places(std::span<const Vec3> positions, std::vector<int>& places) {
  const FreeSpace& space = roadmap_->space();
  for (int robot = 0; robot < std::ssize(positions); ++robot) {
    const int vertex = places[robot], size = sizes_->of(robot);
    if ((positions[robot] - roadmap_->point(vertex)).norm() <= 1e-4 * roadmap_->frame().pitch) continue;
    places[robot] = vertices_ + static_cast<int>(private_.size());
    PrivatePlace& place =
        private_.emplace_back(PrivatePlace{positions[robot], vertex, space.at(positions[robot], size), {}});
    const auto join = [&](int to) {
      const float risk = space.along(place.position, roadmap_->point(to), size);
      if (risk <= sizes_->budget()) place.steps.push_back({to, risk});
    };
    join(vertex);
    for (const Roadmap::Edge& edge : roadmap_->edges(vertex)) {
      if (edge.risks.at(size) <= sizes_->budget()) join(edge.to);
    }
  }
}

void Instance::list_edges() {
  graphs_.resize(sizes_->count());
  for (int size = 0; size < sizes_->count(); ++size) {
    Graph& graph = graphs_[size];
    for (int vertex = 0; vertex < vertices_; ++vertex) {
      for (const Roadmap::Edge& edge : roadmap_->edges(vertex)) {
        if (edge.risks.at(size) > sizes_->budget()) continue;
        graph.to.push_back(edge.to);
        graph.risk.push_back(edge.risks.at(size));
      }
      graph.begin.push_back(static_cast<int>(graph.to.size()));
    }
  }
}

// A robot that takes up a vertex stays, during one move, in the box about that vertex's and its neighbours'
// places.
void Instance::list_near(ThreadPool& pool, const Deadline& deadline) {
  constexpr int kVerticesPerTask = 2048;
  struct Bounds {
    Point low, high;
    void cover(const Bounds& other) {
      low = {std::min(low.x, other.low.x), std::min(low.y, other.low.y), std::min(low.z, other.low.z)};
      high = {std::max(high.x, other.high.x), std::max(high.y, other.high.y), std::max(high.z, other.high.z)};
    }
  };
  std::vector<Bounds> own;
  own.reserve(vertices_);
  for (int vertex = 0; vertex < vertices_; ++vertex) own.push_back({points_[vertex], points_[vertex]});
  for (int place = vertices_; place < std::ssize(points_); ++place)
    own[vertex(place)].cover({points_[place], points_[place]});
  std::vector<Bounds> swept = own;
  float widest = 0;
  for (int vertex = 0; vertex < vertices_; ++vertex) {
    for (const Roadmap::Edge& edge : roadmap_->edges(vertex)) swept[vertex].cover(own[edge.to]);
    const Point up = swept[vertex].high - points_[vertex], down = points_[vertex] - swept[vertex].low;
    widest = std::max({widest, up.x, up.y, up.z, down.x, down.y, down.z});
  }
  const auto reach = static_cast<float>(sizes_->reach());
  const double diagonal = roadmap_->frame().sine == 0 ? 0 : std::sqrt(2.0) - 1;  // what turning adds to a box
  const double farthest = (2 * widest + reach) * (1 + diagonal);
  std::vector<Adjacency> parts(vertices_ / kVerticesPerTask + 1);
  pool.run(static_cast<int>(parts.size()), deadline, [&](int task, int /*worker*/) {
    const int end = std::min(vertices_, (task + 1) * kVerticesPerTask);
    for (int vertex = task * kVerticesPerTask; vertex < end; ++vertex) {
      if (vertex % 64 == 0 && deadline.expired()) throw OutOfTime();
      roadmap_->for_each_in_box(roadmap_->point(vertex), farthest, [&](int other) {
        const Point above = swept[other].low - swept[vertex].high,
                    below = swept[vertex].low - swept[other].high;
        const Point gap{std::max({above.x, below.x, 0.0F}), std::max({above.y, below.y, 0.0F}),
                        std::max({above.z, below.z, 0.0F})};
        if (other != vertex && gap.dot(gap) < reach * reach) parts[task].to.push_back(other);
      });
      parts[task].begin.push_back(static_cast<int>(parts[task].to.size()));
    }
  });
  for (const Adjacency& part : parts) {
    const int before = static_cast<int>(near_.to.size());
    for (const int end : std::span(part.begin).subspan(1)) near_.begin.push_back(before + end);
    near_.to.insert(near_.to.end(), part.to.begin(), part.to.end());
  }
}

/// Halves the robots across the longer side of their goals' box, again and again.
void Instance::form_batches(std::span<int> robots) {
  if (std::ssize(robots) <= kTablesAtOnce) {
    if (!robots.empty()) batches_.emplace_back(robots.begin(), robots.end());
    return;
  }
  Vec3 low = position(goals_[robots[0]]), high = low;
  for (const int robot : robots) {
    low = low.cwiseMin(position(goals_[robot]));
    high = high.cwiseMax(position(goals_[robot]));
  }
  const int axis = high.x() - low.x() > high.y() - low.y() ? 0 : 1;
  std::ranges::stable_sort(robots, {}, [&](int robot) { return position(goals_[robot])[axis]; });
  const std::size_t half = (robots.size() / 2 + kTablesAtOnce - 1) / kTablesAtOnce * kTablesAtOnce;
  form_batches(robots.first(half));
  form_batches(robots.subspan(half));
}

void Instance::find_distances(ThreadPool& pool, const Deadline& deadline) {
  std::vector<std::vector<int>> by_size(sizes_->count());
  for (int robot = 0; robot < robots(); ++robot) by_size[sizes_->of(robot)].push_back(robot);
  for (std::vector<int>& alike : by_size) form_batches(alike);
  distances_.resize(robots());
  pool.run(static_cast<int>(batches_.size()), deadline, [&](int task, int /*worker*/) {
    if (deadline.expired()) return;
    const std::vector<int>& batch = batches_[task];
    std::vector<int> goals(batch.size());
    std::ranges::transform(batch, goals.begin(), [&](int robot) { return vertex(goals_[robot]); });
    std::vector<DistanceTable> tables = distance_tables(graph(batch[0]), {}, goals);
    for (std::size_t i = 0; i < batch.size(); ++i) distances_[batch[i]] = std::move(tables[i]);
  });
}

}  // namespace ccmrmp
