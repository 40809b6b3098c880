#include "ccmrmp/search/lattice/route.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "ccmrmp/models/robot_model.hpp"
#include "ccmrmp/search/validation/sweep.hpp"

namespace ccmrmp {

std::optional<Route> Route::find(const Query& query, LatticeCache& lattices, int effort,
                                 const Request& request, const Deadline& deadline) {
  const RobotType& type = *query.validator->agent().type;
  int level = effort / 2;
  while (!lattices.lattice(type, level)) --level;
  // The spacing is halved at most three times. Narrower passages are left to a later effort, which starts
  // finer.
  for (const int last = level + 3; level <= last && !deadline.expired(); ++level) {
    std::shared_ptr<const Lattice> lattice = lattices.lattice(type, level);
    if (!lattice) break;
    Route route(query, *request.world, std::move(lattice), lattices.borrow_field());
    route.list_spots(deadline);
    route.find_earliest_end(deadline);
    if (deadline.expired()) break;
    const bool goal_is_taken = route.earliest_end_ >= kNever;
    route.seed_field(request, effort, deadline);
    if (route.find_entries()) return route;
    lattices.require_open_way(query.validator->agent(), deadline);
    if (request.strict && goal_is_taken && level > 0) break;
  }
  return std::nullopt;
}

Route::Route(const Query& query, const World& world, std::shared_ptr<const Lattice> lattice,
             LatticeCache::Borrowed field)
    : query_(&query),
      world_(&world),
      lattice_(std::move(lattice)),
      field_(std::move(field)),
      start_(query.validator->agent().dynamics().position(query.state.data())),
      steps_per_cost_(lattice_->edge_steps() / Lattice::kUnit) {}

void Route::list_spots(const Deadline& deadline) {
  const double spacing = lattice_->spacing();
  // Of a very large goal, only the part nearest to the start.
  const double reach = std::min(0.97 * query_->slack, (world_->dim() == 2 ? 10 : 4) * spacing);
  const Vec3 toward_start = start_ - query_->target;
  const double shift = std::min(0.97 * query_->slack - reach, toward_start.norm());
  const Vec3 center = query_->target + shift * toward_start.normalized();
  // In a small goal a robot parked between two vertices would block both.
  const double off_lattice = reach < spacing ? (4 - 3 * world_->parking_share) * lattice_->edge_steps() : 0;
  lattice_->around(center, reach + spacing, [&](int vertex) {
    const Vec3 offset = lattice_->point(vertex) - center;
    const double distance = offset.norm();
    if (distance > reach + 1.5 * spacing || deadline.expired() || !lattice_->open(vertex)) return;
    if (distance <= reach) {
      add_spot(lattice_->point(vertex), vertex, 0);
    } else if (reach > 0) {
      add_spot(center + offset * (reach / distance), vertex, off_lattice);
    }
    if (offset.cwiseAbs().maxCoeff() <= spacing && (distance > 1e-6 * spacing || reach == 0)) {
      add_spot(center, vertex, off_lattice / 4);
    }
  });
  std::ranges::stable_sort(spots_, {},
                           [](const RestPoint& spot) { return std::pair(spot.vertex, spot.price); });
}

void Route::add_spot(const Vec3& point, int vertex, double surcharge) {
  const Agent& agent = query_->validator->agent();
  const Vec3 from = lattice_->point(vertex);
  const double risk = point == from
                          ? lattice_->risk(vertex)
                          : world_->checker.obstacles(point, agent.type->typical, agent.robot->radius);
  if (risk > world_->budget.step) return;
  if (point != from && !world_->obstacles.sweep_clear(from, point, agent.robot->radius)) return;
  const double travel = (1 + kTuning.cost.length) * agent.dynamics().cruise_steps(point - from);
  const double parked =
      world_->parking_share *
      std::max<double>(kTuning.cost.least_parked_steps, world_->expected_horizon - agent.least_steps);
  spots_.push_back({point, vertex, travel + surcharge + parked * world_->risk_price * risk});
}

int Route::free_from(RestPoint& spot) {
  if (spot.free_from < 0) {
    spot.free_from =
        std::max(query_->not_before, query_->parks ? query_->validator->free_from(spot.point) : 0);
  }
  return spot.free_from;
}

/// Looks at the likeliest spots until one is free by the time that the robot can be there.
void Route::find_earliest_end(const Deadline& deadline) {
  const Dynamics& dynamics = query_->validator->agent().dynamics();
  std::vector<std::pair<double, RestPoint*>> order;
  order.reserve(spots_.size());
  for (RestPoint& spot : spots_) {
    order.emplace_back(spot.price + dynamics.cruise_steps(lattice_->point(spot.vertex) - start_), &spot);
  }
  std::ranges::sort(order);
  earliest_end_ = kNever;
  for (const auto& [estimate, spot] : order) {
    const double soonest = query_->step + dynamics.cruise_steps(spot->point - start_);
    if (earliest_end_ <= std::max<double>(soonest, query_->not_before) || deadline.expired()) break;
    earliest_end_ = std::min(earliest_end_, free_from(*spot));
  }
}

void Route::seed_field(const Request& request, int effort, const Deadline& deadline) {
  const Agent& agent = query_->validator->agent();
  // A weighted field is exact only along one route, which robots with momentum stray from.
  const bool weighted =
      effort == 0 && !lattice_->landmarks.costs.empty() && model_of(*agent.robot).order == 1;
  field_->reset(*lattice_, start_, deadline, weighted ? kTuning.field.weight : 1);
  field_->charge({*lattice_, *request.reservations, agent, start_, query_->step});
  for (const RestPoint& spot : spots_) {
    if (request.strict && spot.free_from >= kNever) continue;
    const double soonest = query_->step + agent.dynamics().cruise_steps(spot.point - start_);
    const double late =
        earliest_end_ >= kNever ? 0 : spot.free_from - std::max<double>(soonest, earliest_end_);
    const double cost =
        spot.price + std::clamp(late, 0.0, kTuning.field.latest_goal * lattice_->edge_steps());
    field_->add_source(spot.vertex, static_cast<int>(std::min(cost / steps_per_cost_, 1e6)));
  }
  if (earliest_end_ >= kNever) earliest_end_ = query_->not_before;
}

bool Route::find_entries() {
  const Agent& agent = query_->validator->agent();
  entries_.clear();
  cost_ = std::numeric_limits<double>::infinity();
  if (const int nearest = lattice_->vertex(lattice_->nearest(start_)); lattice_->open(nearest))
    cost_to_go(nearest);
  lattice_->around(start_, 1.5 * lattice_->spacing(), [&](int vertex) {
    const Vec3 point = lattice_->point(vertex);
    if (!lattice_->open(vertex) || !can_sweep(*world_, *agent.robot, start_, point)) return;
    const double cost = rough_cost_to_go(vertex);
    if (std::isinf(cost)) return;
    entries_.push_back(vertex);
    cost_ = std::min(cost_, cost + agent.dynamics().cruise_steps(point - start_));
  });
  return !entries_.empty();
}

bool Route::avoid(std::span<const Vec3> places) {
  const double before = cost_;
  std::vector<int> vertices;
  for (const Vec3& place : places)
    lattice_->around(place, lattice_->spacing() / 2, [&](int vertex) { vertices.push_back(vertex); });
  field_->obstruct(std::move(vertices));
  return find_entries() && cost_ < before + 0.9 * CostToGo::kObstructionCost * steps_per_cost_;
}

std::span<RestPoint> Route::spots_from(int vertex) {
  if (spots_.empty() || vertex < spots_.front().vertex || vertex > spots_.back().vertex) return {};
  const auto found = std::ranges::equal_range(spots_, vertex, {}, &RestPoint::vertex);
  return {found.begin(), found.end()};
}

}  // namespace ccmrmp
