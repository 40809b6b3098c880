#include "ccmrmp/roadmap/draw_roadmap.hpp"

#include <algorithm>
#include <cmath>

#include "ccmrmp/roadmap/bridges.hpp"
#include "ccmrmp/roadmap/place_vertices.hpp"

namespace ccmrmp {
namespace {

using Fit = LatticeFrame::Fit;

std::vector<Vec3> lattice_points(const FreeSpace& space, const LatticeFrame& frame) {
  const Workspace& workspace = space.index.workspace();
  Vec3 low = Vec3::Constant(1e300), high = -low;
  for (int corner = 0; corner < 8; ++corner) {
    Vec3 point;
    for (int axis = 0; axis < 3; ++axis)
      point[axis] = ((corner >> axis & 1) != 0 ? workspace.high : workspace.low)[axis];
    const Vec3 cell = frame.turn_in(point - frame.origin) / frame.pitch;
    low = low.cwiseMin(cell);
    high = high.cwiseMax(cell);
  }
  std::vector<Vec3> points;
  const auto first = [&](int axis) { return static_cast<int>(std::ceil(low[axis])); };
  for (int z = first(2); z <= high.z(); ++z) {
    for (int y = first(1); y <= high.y(); ++y) {
      for (int x = first(0); x <= high.x(); ++x) {
        const Vec3 point = frame.origin + frame.turn_out(frame.pitch * Vec3(x, y, z));
        if (space.in_bounds(point)) points.push_back(point);
      }
    }
  }
  return points;
}

void join_neighbours(Roadmap& roadmap, bool diagonals, ThreadPool& pool, const Deadline& deadline) {
  constexpr int kVerticesPerTask = 2048;
  const double pitch = roadmap.frame().pitch,
               longest = (roadmap.frame().fit == Fit::none ? 1.65 : 1.42) * pitch;
  const double passing = std::min(roadmap.space().sizes.separation(0, 0.5), 0.99 * pitch);
  std::vector<std::vector<std::pair<int, Roadmap::Edge>>> found(roadmap.size() / kVerticesPerTask + 1);
  pool.run(static_cast<int>(found.size()), deadline, [&](int task, int /*worker*/) {
    std::vector<int> near;
    const int end = deadline.expired() ? 0 : std::min(roadmap.size(), (task + 1) * kVerticesPerTask);
    for (int from = task * kVerticesPerTask; from < end; ++from) {
      const Vec3& a = roadmap.point(from);
      near.clear();
      roadmap.for_each_near(a, longest, [&](int vertex) { near.push_back(vertex); });
      for (const int to : near) {
        const Vec3& b = roadmap.point(to);
        const auto in_the_way = [&](int other) {
          const Vec3 to_a = a - roadmap.point(other), to_b = b - roadmap.point(other);
          return other != from && other != to &&
                 ((!diagonals && to_a.dot(to_b) < 1e-6 * pitch * pitch) ||
                  closest_approach_squared(to_a, to_b) < passing * passing);
        };
        if (to > from && std::ranges::none_of(near, in_the_way))
          found[task].emplace_back(from, roadmap.measure(from, to));
      }
    }
  });
  for (const auto& edges : found) {
    for (const auto& [from, edge] : edges) roadmap.add_edge(from, edge);
  }
}

}  // namespace

Roadmap draw_roadmap(const FreeSpace& space, const LatticeFrame& frame, bool diagonals, ThreadPool& pool,
                     const Deadline& deadline) {
  Roadmap roadmap(space, frame);
  const std::vector<Vec3> lattice = lattice_points(space, frame);
  if (frame.fit != Fit::none) {
    offer_vertices(roadmap, lattice, 0, deadline);
    join_neighbours(roadmap, diagonals, pool, deadline);
  }
  if (frame.fit == Fit::exact) return roadmap;
  const double widest = space.sizes.wall_gap(space.sizes.count() - 1, 0.2);
  const ClearanceSamples samples(space.index,
                                 {.spacing = frame.pitch / (space.index.workspace().dim == 2 ? 4 : 3),
                                  .least = space.sizes.wall_gap(0, 1),
                                  .narrow = widest + 0.7 * frame.pitch,
                                  .band = widest + 1.2 * frame.pitch},
                                 deadline);
  if (frame.fit == Fit::none) {
    place_vertices(roadmap, samples, lattice, deadline);
    join_neighbours(roadmap, diagonals, pool, deadline);
  }
  for (int size = space.sizes.count() - 1; size >= 0; --size) add_bridges(roadmap, samples, size, deadline);
  return roadmap;
}

}  // namespace ccmrmp
