#include "ccmrmp/crowd/roadmap_search.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "ccmrmp/base/tuning.hpp"
#include "ccmrmp/crowd/neighbourhood_search.hpp"
#include "ccmrmp/crowd/serialize_ticks.hpp"
#include "ccmrmp/crowd/traffic_flow.hpp"

namespace ccmrmp {
namespace {

/// The least pitch at which the roadmap and all robots' distances on it fit in memory.
double least_pitch_to_hold(const Workspace& workspace, std::size_t robots) {
  constexpr double kMostVertices = 3e5, kMostDistances = 1e9;
  const double vertices = std::min(kMostVertices, kMostDistances / static_cast<double>(robots));
  const Vec3 size = workspace.high - workspace.low;
  double pitch = size.maxCoeff() / vertices;
  while ((size.array() / pitch + 1).prod() > vertices) pitch *= 1.1;
  return pitch;
}

}  // namespace

LatticeFrame choose_frame(const ObstacleIndex& index, const SizeClasses& sizes, std::span<const Trip> trips,
                          int level) {
  std::vector<Vec3> starts;
  starts.reserve(trips.size());
  for (const Trip& trip : trips) starts.push_back(trip.start);
  // At the wanted pitch one robot can follow another round a corner, where they are 1/√2 of it apart.
  const double smallest = least_pitch_to_hold(index.workspace(), trips.size());
  const double least = std::max(sizes.separation(0, 0.1), smallest),
               following = std::numbers::sqrt2 * sizes.separation(0, 0.4);
  const double wanted = level < 2    ? std::max(following, least)
                        : level == 2 ? 1.05 * least
                                     : std::max(0.6 * least, smallest);
  LatticeFrame frame =
      fit_lattice(index, std::min(least, wanted), wanted, level < 2 ? starts : std::span<const Vec3>());
  using Fit = LatticeFrame::Fit;
  if (level == 0 && frame.fit != Fit::exact) return lattice_through(starts, least, wanted).value_or(frame);
  if (level >= 2 || frame.fit == Fit::partial) frame.fit = Fit::none;
  if (level >= 2) frame.pitch = wanted;
  return frame;
}

LacamResult search_roadmap(const Instance& instance, Timing timing, int round, std::uint64_t seed,
                           ThreadPool& pool, const Deadline& deadline) {
  constexpr double kMostPlaces = 1.5e8;  // in all the configurations of one search
  constexpr double kMostGuides = 5e8;    // entries of a second set of distance tables
  int longest = 0;
  for (int robot = 0; robot < instance.robots(); ++robot)
    longest = std::max(longest, instance.distance(robot, instance.vertex(instance.starts()[robot])));
  const double iterations =
      std::min(std::ldexp(kTuning.crowd.least_iterations +
                              kTuning.crowd.iterations_per_tick * (longest + instance.robots()),
                          round),
               kMostPlaces / (instance.robots() + 50));
  std::vector<DistanceTable> guides;
  if (round == 0 && instance.sizes().count() == 1 && instance.batches().size() > 1 &&
      1.0 * instance.vertices() * instance.robots() <= kMostGuides)
    guides = guided_by_flow(instance, kTuning.flow, 1, seed, pool, deadline);
  if (deadline.expired()) throw OutOfTime();
  return lacam(instance, guides.empty() ? instance.distances() : guides, timing, seed,
               static_cast<long>(iterations), deadline);
}

std::vector<TickPath> shorten_ticks(const Instance& instance, Timing timing, Ticks& ticks, std::uint64_t seed,
                                    const Deadline& deadline) {
  const bool synchronous = timing == Timing::synchronous;
  std::vector<TickPath> paths = split_by_robot(instance, ticks);
  const auto moves = static_cast<double>(sum_of_ticks(paths));
  const double nodes = synchronous
                           ? kTuning.crowd.synchronous_nodes
                           : std::min(kTuning.crowd.sequential_nodes, kTuning.crowd.nodes_per_tick * moves);
  ThreadPool alone;
  if (nodes > kTuning.crowd.least_nodes_per_tick * moves)
    refine_ticks(instance, timing, paths, ticks, seed, nodes, alone, deadline);
  return paths;
}

int refine_ticks(const Instance& instance, Timing timing, std::vector<TickPath>& paths, Ticks& ticks,
                 std::uint64_t seed, double most_nodes, ThreadPool& pool, const Deadline& deadline) {
  const int improvements = refine(instance, timing, paths, seed, most_nodes, pool, deadline);
  if (improvements == 0 || timing == Timing::synchronous) return improvements;
  if (std::optional<Ticks> serial = serialize_ticks(instance, paths, ticks)) {
    ticks = std::move(*serial);
    return improvements;
  }
  paths = split_by_robot(instance, ticks);
  return 0;
}

}  // namespace ccmrmp
