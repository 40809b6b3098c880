#include "ccmrmp/legged/barrier.hpp"

#include <algorithm>
#include <cmath>
#include <queue>
#include <span>
#include <utility>
#include <vector>

#include "ccmrmp/base/invalid_input.hpp"
#include "ccmrmp/legged/stance_lattice.hpp"
#include "ccmrmp/legged/turn.hpp"

namespace ccmrmp::legged {
namespace {

using Way = std::vector<const StanceLattice::Node*>;

/// Steepness counts squared, so that stairs are an easier way up than the wall beside them.
Way easiest_way(const Query& query, StanceLattice& lattice, int expansions, const Deadline& deadline) {
  constexpr double kCrossingPenalty = 1000;
  const Ground& ground = query.model.ground;
  using Entry = std::pair<double, StanceLattice::Node*>;
  const auto later = [](const Entry& a, const Entry& b) { return a.first > b.first; };
  std::priority_queue<Entry, std::vector<Entry>, decltype(later)> open(later);
  StanceLattice::Node& start = lattice.at({0, 0});
  start.cost = 0;
  open.emplace(0, &start);
  while (!open.empty() && expansions > 0 && (expansions % 64 != 0 || !deadline.expired())) {
    StanceLattice::Node& node = *open.top().second;
    open.pop();
    if (std::exchange(node.closed, true)) continue;
    --expansions;
    const Vec2 here = lattice.place(node.cell);
    if ((here - query.end.place()).norm() <= 2 * lattice.spacing()) {
      Way way;
      for (const auto* on = &node; on != nullptr; on = on->parent) way.push_back(on);
      std::ranges::reverse(way);
      return way;
    }
    for (int i = 0; i < 9; ++i) {
      StanceLattice::Node& next = lattice.at(node.cell + Cell(i % 3 - 1, i / 3 - 1));
      const Vec2 there = lattice.place(next.cell);
      if (next.closed || !ground.contains(there)) continue;
      double cost = (there - here).norm();
      if (!next.stands) {
        const double rise = ground.at(there).height() - ground.at(here).height();
        cost = kCrossingPenalty * (cost + rise * rise / lattice.spacing());
      }
      if (node.cost + cost >= next.cost) continue;
      next.cost = node.cost + cost;
      next.parent = &node;
      open.emplace(next.cost + (there - query.end.place()).norm(), &next);
    }
  }
  return {};
}

/// The costliest stretch without footholds, with the stances at its ends. Stairs have a few in between.
std::span<const StanceLattice::Node* const> hardest_stretch(const Way& way) {
  constexpr std::size_t kLongestLanding = 6;  // two bodies
  std::span<const StanceLattice::Node* const> hardest;
  for (std::size_t first = 1; first < way.size(); ++first) {
    if (way[first]->stands) continue;
    std::size_t last = first;
    for (std::size_t i = first; i < way.size() && i <= last + kLongestLanding; ++i) {
      if (!way[i]->stands) last = i;
    }
    const auto stretch = std::span(way).subspan(first - 1, std::min(last + 2, way.size()) - (first - 1));
    if (hardest.empty() ||
        stretch.back()->cost - stretch.front()->cost > hardest.back()->cost - hardest.front()->cost) {
      hardest = stretch;
    }
    first = last;
  }
  return hardest;
}

bool is_hole(const Terrain& terrain, const Vec2& place) {
  const Vec2 sample = (place - terrain.origin) / terrain.resolution;
  return std::isnan(terrain.heights(std::lround(sample.y()), std::lround(sample.x())));
}

Barrier described(const Ground& ground, const std::vector<Vec2>& places) {
  const auto decimetres = [](double length) { return std::round(10 * length) / 10; };
  std::vector<Vec2> holes;
  double low = ground.at(places[0]).height(), high = low, gap = 0;
  for (std::size_t i = 1; i < places.size(); ++i) {
    low = std::min(low, ground.at(places[i]).height());
    high = std::max(high, ground.at(places[i]).height());
    if (!is_hole(ground.terrain(), places[i])) continue;
    holes.push_back(places[i]);
    gap += (places[i] - places[i - 1]).norm();
  }
  const Vec2 place = holes.empty() ? places[1] : holes[0];
  const std::string what =
      !holes.empty() ? message("a gap about ", decimetres(gap), " m wide")
      : decimetres(high - low) > 0
          ? message("stairs, a step or a wall, with ", decimetres(high - low), " m of height in ",
                    decimetres((places.back() - places.front()).norm()), " m")
          : message("ground too narrow or rough to stand on");
  return {message("found no way past ", shown_place(place), ", where it meets ", what), place};
}

bool can_turn_round(const Query& query) {
  return !query.heading || turn_steps(query.model, query.start, *query.heading, -*query.heading);
}

}  // namespace

std::optional<Barrier> find_barrier(const Query& query, int expansions, const Deadline& deadline) {
  const Traffic nobody(0);
  StanceLattice lattice(query, nobody);
  const Way way = easiest_way(query, lattice, expansions, deadline);
  if (way.empty()) return std::nullopt;
  std::vector<Vec2> places;
  for (const StanceLattice::Node* node : hardest_stretch(way)) places.push_back(lattice.place(node->cell));
  if (!places.empty()) return described(query.model.ground, places);
  if (can_turn_round(query)) return Barrier();
  const Vec2 start = query.start.place();
  return Barrier{message("has no room to turn round at its start ", shown_place(start)), start};
}

std::string shown_place(const Vec2& place) {
  const auto figures = [](double value) {
    std::string text = std::to_string(std::round(100 * value) / 100 + 0.0);
    return text.erase(text.size() - 4);  // of six decimals
  };
  return message("(", figures(place.x()), ", ", figures(place.y()), ")");
}

}  // namespace ccmrmp::legged
