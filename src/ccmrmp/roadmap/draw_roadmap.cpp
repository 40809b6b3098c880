#include "ccmrmp/roadmap/draw_roadmap.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <optional>

#include "ccmrmp/roadmap/bridges.hpp"
#include "ccmrmp/roadmap/clearance_samples.hpp"

namespace ccmrmp {
namespace {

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

/// Adds a vertex there, unless that is unsafe or another is within `apart`.
void offer_vertex(Roadmap& roadmap, const Vec3& point, double apart) {
  bool free = true;
  if (apart > 0) roadmap.for_each_near(point, apart, [&](int /*vertex*/) { free = false; });
  if (!free) return;
  const Roadmap::Risks risks = roadmap.risks_at(point);
  if (std::ranges::min(risks) <= roadmap.space().sizes.budget()) roadmap.add_vertex(point, risks);
}

/// Poisson-disc sampling in order of need: junctions, doors and lanes, the lattice, and what room is left.
void place_vertices(Roadmap& roadmap, const ClearanceSamples& samples, std::span<const Vec3> lattice,
                    const Deadline& deadline) {
  const SizeClasses& sizes = roadmap.space().sizes;
  const double pitch = roadmap.frame().pitch,
               apart = std::min(0.99 * pitch, std::max(0.8 * pitch, sizes.separation(0, 0.2)));
  const double comfortable = sizes.wall_gap(0, 0.2), level = 0.05 * samples.limits().spacing;
  std::vector<int> junctions, lanes, rest;
  for (int i = 0; i < samples.size(); ++i) {
    const ClearanceSamples::Sample& sample = samples[i];
    const bool single_file =
        sample.between_opposite && sample.clearance < samples.limits().narrow - pitch / 4;
    bool highest = sample.medial, by_lane = false, above_lane = false;
    if (sample.medial) {
      samples.for_each_neighbour(i, [&](int other) {
        highest = highest && samples[other].clearance <= sample.clearance;
        by_lane = by_lane || samples[other].medial;
        above_lane = above_lane ||
                     (samples[other].between_opposite && samples[other].clearance < sample.clearance - level);
      });
    }
    if (highest && by_lane && (above_lane || !sample.between_opposite)) junctions.push_back(i);
    if (single_file) lanes.push_back(i);
    if (sample.clearance >= comfortable && sample.clearance < comfortable + pitch) rest.push_back(i);
  }
  const auto rounded = [&](int i) { return std::round(samples[i].clearance / level); };
  std::ranges::stable_sort(junctions, std::greater{}, rounded);
  std::ranges::stable_sort(lanes, {}, rounded);
  std::ranges::stable_sort(rest, std::greater{}, rounded);
  for (const int i : junctions) offer_vertex(roadmap, samples[i].point, apart);
  for (const int i : lanes) offer_vertex(roadmap, samples[i].point, apart);
  for (std::size_t i = 0; i < lattice.size() && (i % 1024 != 0 || !deadline.expired()); ++i) {
    if (roadmap.space().index.clearance(lattice[i], comfortable) >= comfortable)
      offer_vertex(roadmap, lattice[i], apart);
  }
  for (std::size_t i = 0; i < rest.size() && (i % 1024 != 0 || !deadline.expired()); ++i) {
    offer_vertex(roadmap, samples[rest[i]].point, apart);
  }
}

void join_neighbours(Roadmap& roadmap, bool diagonals, ThreadPool& pool, const Deadline& deadline) {
  constexpr int kVerticesPerTask = 2048;
  const double pitch = roadmap.frame().pitch, longest = (roadmap.frame().exact ? 1.42 : 1.65) * pitch;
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
  if (frame.exact) {
    for (std::size_t i = 0; i < lattice.size() && (i % 1024 != 0 || !deadline.expired()); ++i)
      offer_vertex(roadmap, lattice[i], 0);
    join_neighbours(roadmap, diagonals, pool, deadline);
    return roadmap;
  }
  const double widest = space.sizes.wall_gap(space.sizes.count() - 1, 0.2);
  const ClearanceSamples samples(space.index,
                                 {.spacing = frame.pitch / (space.index.workspace().dim == 2 ? 4 : 3),
                                  .least = space.sizes.wall_gap(0, 1),
                                  .narrow = widest + 0.7 * frame.pitch,
                                  .band = widest + 1.2 * frame.pitch},
                                 deadline);
  place_vertices(roadmap, samples, lattice, deadline);
  join_neighbours(roadmap, diagonals, pool, deadline);
  for (int size = space.sizes.count() - 1; size >= 0; --size) add_bridges(roadmap, samples, size, deadline);
  return roadmap;
}

}  // namespace ccmrmp
