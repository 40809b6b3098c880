#include "ccmrmp/search/lattice/lookahead.hpp"

#include <cmath>
#include <ranges>

namespace ccmrmp {

Lookahead::Lookahead(const World& world, const Agent& agent, Route& route)
    : world_(&world), agent_(&agent), route_(&route) {
  const Dynamics& dynamics = agent.dynamics();
  const double top = dynamics.top_speed(), dt = world.problem.dt;
  line_ = {top, top / (dt * std::max(1, dynamics.braking_steps())), dt};
}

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

// Aims form a chain to the end of the route. Speeds are found backward along it.
const Lookahead::Aim& Lookahead::from_vertex(int vertex) {
  chain_.clear();
  const Aim* next = nullptr;
  for (int at = vertex; at >= 0;) {
    const auto [entry, is_new] = aims_.try_emplace(at);
    if (!is_new) {
      next = &entry->second;
      break;
    }
    chain_.push_back(at);
    at = look_from(at, entry->second);
  }
  for (const int at : std::views::reverse(chain_)) {
    Aim& aim = aims_[at];
    if (next != nullptr) slow_for_corner(route_->lattice().point(at), aim, *next);
    next = &aim;
  }
  return *next;
}

/// The speed on an arc is √(acceleration · radius), so the braking distance at a corner goes with the radius
/// that fits there: about the room beside the route over the square of the angle.
void Lookahead::slow_for_corner(const Vec3& from, Aim& aim, const Aim& next) const {
  const Dynamics& dynamics = agent_->dynamics();
  const Vec3 in = (aim.point - from).normalized(), out = next.point - aim.point;
  const double leg = dynamics.cruise_steps(out) * dynamics.stride();
  const double swerve = (out.normalized() - in).squaredNorm();
  const double room = 2 * agent_->type->scale;
  aim.run_out = std::min(leg + next.run_out, room / std::max(swerve, 1e-9));
  const auto lost = [&](double distance) {
    return line_.steps_to_rest(0, distance) - distance / dynamics.stride();
  };
  aim.delay = next.delay + lost(aim.run_out + leg + next.run_out) - lost(2 * aim.run_out);
}

/// Sets the aim's point, and returns its vertex; or -1 if the route ends there.
int Lookahead::look_from(int vertex, Aim& aim) {
  constexpr std::size_t kLongestWay = 64;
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
  if (!spots.empty() && (way_.size() == 1 || sees(spots[0].point))) {
    aim = {spots[0].point, 0, spots.data()};
    return -1;
  }
  std::size_t seen = std::min<std::size_t>(1, way_.size() - 1);
  for (std::size_t hidden = way_.size(), probe = hidden - 1; probe > seen; probe = (seen + hidden) / 2) {
    (sees(lattice.point(way_[probe])) ? seen : hidden) = probe;
  }
  const double steps = route_->cost_to_go(way_[seen]) / (1 + kTuning.cost.length);
  aim = {lattice.point(way_[seen]), steps * agent_->dynamics().stride(), nullptr};
  return seen > 0 ? way_[seen] : -1;
}

}  // namespace ccmrmp
