#include "ccmrmp/search/lattice/lookahead.hpp"

#include <cmath>

namespace ccmrmp {

const Lookahead::Aim* Lookahead::from(const Vec3& position) {
  const Lattice& lattice = route_->lattice();
  int best = -1;
  double least = std::numeric_limits<double>::infinity();
  const auto consider = [&](int vertex) {
    if (!lattice.open(vertex)) return;
    // Distance counts double, so that a vertex on the other side of a corner or a wall seldom wins.
    const double cost = route_->cost_to_go(vertex) +
                        2 * (lattice.point(vertex) - position).norm() / agent_->dynamics().stride();
    if (cost >= least) return;
    least = cost;
    best = vertex;
  };
  lattice.around(position, lattice.spacing(), consider);
  if (best < 0) lattice.around(position, 1.5 * lattice.spacing(), consider);
  return best < 0 ? nullptr : &from_vertex(best);
}

const Lookahead::Aim& Lookahead::from_vertex(int vertex) {
  constexpr std::size_t kLongestWay = 64;
  const auto [entry, is_new] = aims_.try_emplace(vertex);
  Aim& aim = entry->second;
  if (!is_new) return aim;

  const Lattice& lattice = route_->lattice();
  way_.assign(1, vertex);
  int next = 0;
  while (way_.size() < kLongestWay && (next = route_->next_vertex(way_.back())) >= 0) way_.push_back(next);
  const Vec3 here = lattice.point(vertex);
  const double wanted = kTuning.field.spacing_2d * agent_->type->scale;
  const double safety_radius =
      std::max(agent_->robot->radius, 0.95 * world_->obstacles.clearance(here, wanted));
  const auto sees = [&](const Vec3& point) {
    return world_->obstacles.sweep_clear(here, point, safety_radius);
  };

  const std::span<RestPoint> spots = next < 0 ? route_->spots_from(way_.back()) : std::span<RestPoint>();
  if (!spots.empty() && (way_.size() == 1 || sees(spots[0].point)))
    return aim = {spots[0].point, 0, spots.data()};
  std::size_t seen = std::min<std::size_t>(1, way_.size() - 1);
  for (std::size_t hidden = way_.size(), probe = hidden - 1; probe > seen; probe = (seen + hidden) / 2) {
    (sees(lattice.point(way_[probe])) ? seen : hidden) = probe;
  }
  const double steps = route_->cost_to_go(way_[seen]) / (1 + kTuning.cost.length);
  return aim = {lattice.point(way_[seen]), steps * agent_->dynamics().stride(), nullptr};
}

}  // namespace ccmrmp
