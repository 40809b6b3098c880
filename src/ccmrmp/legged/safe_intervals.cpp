#include "ccmrmp/legged/safe_intervals.hpp"

#include <algorithm>

namespace ccmrmp::legged {

// Depth first. A stage's departures only ever grow, so each is tried once.
std::optional<std::vector<int>> departure_steps(const StagedPath& path, int settled) {
  const int stages = static_cast<int>(path.steps.size()), tick = std::max(8, settled / 96);
  std::vector<int> departures(stages, -1), ready(stages + 1, 0), safe(stages + 1);
  safe[0] = path.safe_until(0, 0);
  for (int stage = 0; stage >= 0;) {
    if (stage == stages) {
      if (safe[stage] == kForever) return departures;
      --stage;
      continue;
    }
    int& departure = departures[stage];
    const int next = departure < ready[stage] ? ready[stage] : (departure / tick + 1) * tick;
    if (departure >= settled || next > safe[stage] || next + path.steps[stage] > kMaxSteps) {
      --stage;
      continue;
    }
    departure = next;
    if (!path.clear(stage, departure)) continue;
    ready[stage + 1] = departure + path.steps[stage];
    ++stage;
    safe[stage] = path.safe_until(stage, ready[stage]);
  }
  return std::nullopt;
}

bool schedule(const Body& body, Route& route, const Traffic& traffic) {
  StagedPath path;
  std::vector<int> firsts;  // of each stage, its first move
  for (int i = 0; i < std::ssize(route); ++i) {
    route[i].not_before = 0;
    if (route[i].from.at_rest()) {
      firsts.push_back(i);
      path.steps.push_back(0);
    }
    path.steps.back() = std::min(path.steps.back() + route[i].turn + route[i].steps, kMaxSteps + 1);
  }
  const int end = static_cast<int>(route.size());
  firsts.push_back(end);
  path.safe_until = [&](int stop, int step) {
    return traffic.clear_until((firsts[stop] == end ? route.back().to : route[firsts[stop]].from).place(),
                               step);
  };
  path.clear = [&](int stage, int departure) {
    return traffic.clear(body, std::span(route).subspan(firsts[stage], firsts[stage + 1] - firsts[stage]),
                         departure);
  };
  const auto departures = departure_steps(path, traffic.settled());
  if (!departures) return false;
  for (int stage = 0, ready = 0; stage < std::ssize(*departures); ++stage) {
    const int departure = (*departures)[stage];
    if (departure > ready) route[firsts[stage]].not_before = departure + route[firsts[stage]].turn;
    ready = departure + path.steps[stage];
  }
  return true;
}

}  // namespace ccmrmp::legged
