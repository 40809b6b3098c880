#include "ccmrmp/crowd/restarts.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>

#include "ccmrmp/crowd/traffic_flow.hpp"

namespace ccmrmp {
namespace {

/// The sum of the arrivals. Robots that go at their own pace also lose time with every move.
double cost_of(const Ticks& ticks, Timing timing, int robots) {
  std::vector<double> arrivals(robots);
  double moves = 0;
  for (std::size_t tick = 0; tick < ticks.size(); ++tick) {
    for (const Placement& move : ticks[tick]) arrivals[move.robot] = static_cast<double>(tick) + 1;
    moves += static_cast<double>(ticks[tick].size());
  }
  return std::accumulate(arrivals.begin(), arrivals.end(), timing == Timing::sequential ? 2 * moves : 0);
}

}  // namespace

int restart_with_guidance(const Instance& instance, Timing timing, Ticks& ticks, std::uint64_t seed,
                          double until, ThreadPool& pool, const Deadline& deadline) {
  constexpr int kRunsPerRound = 4, kIdleRounds = 2;  // rounds in a row that gain under 1%
  constexpr double kMostDistances = 2e7;             // in the tables of one run
  if (instance.sizes().count() > 1 || 1.0 * instance.vertices() * instance.robots() > kMostDistances)
    return 0;
  const long iterations = 2 * std::ssize(ticks);
  FlowPrices best = kTuning.flow;
  double least = cost_of(ticks, timing, instance.robots());
  int improvements = 0;
  for (int round = 0, idle = 0; idle < kIdleRounds && deadline.elapsed() < until; ++round) {
    std::array<FlowPrices, kRunsPerRound> prices{};
    std::array<std::optional<Ticks>, kRunsPerRound> found;
    pool.run(kRunsPerRound, deadline, [&](int run, int /*worker*/) {
      Random random(seed, round * kRunsPerRound + run);
      FlowPrices& own = prices.at(run) = best;
      for (double* price : {&own.contraflow, &own.parked, &own.busy})
        *price *= std::exp(random.uniform(-0.8, 0.8));

      ThreadPool alone;
      const std::vector<DistanceTable> guides =
          guided_by_flow(instance, own, 2, random.bits(), alone, deadline);
      if (!deadline.expired())
        found.at(run) = lacam(instance, guides, timing, random.bits(), iterations, deadline).ticks;
    });
    const double before = least;
    for (int run = 0; run < kRunsPerRound; ++run) {
      const double cost = found.at(run) ? cost_of(*found.at(run), timing, instance.robots()) : least;
      if (cost >= least) continue;
      least = cost;
      ticks = std::move(*found.at(run));
      best = prices.at(run);
      ++improvements;
    }
    idle = least < 0.99 * before ? 0 : idle + 1;
  }
  return improvements;
}

}  // namespace ccmrmp
