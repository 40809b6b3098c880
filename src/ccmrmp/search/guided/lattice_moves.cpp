#include <cmath>

#include "ccmrmp/models/speed_profile.hpp"
#include "ccmrmp/search/guided/moves.hpp"

namespace ccmrmp {
namespace {

/// A state is a vertex, or -1 - i for `points_[i]`: the start, and spots off the lattice.
class LatticeMoves final : public Moves {
 public:
  LatticeMoves(const Query& query, Route& route)
      : query_(&query),
        route_(&route),
        lattice_(&route.lattice()),
        dynamics_(&query.validator->agent().dynamics()),
        period_(whole_steps(lattice_->edge_steps())),
        points_{dynamics_->position(query.state.data())} {}

  Move first() override {
    return {.state = kStart, .to_go = static_cast<float>(route_->cost()), .place = ~0ULL};
  }

  void list(const Move& after, int step, std::vector<Move>& moves) override {
    moves.push_back({after.state, period_, 0, after.to_go, after.place, false, false, true});
    if (after.state == kStart) {
      leave_start(step, moves);
      return;
    }
    route_->cost_to_go(after.state);  // this gives its neighbours rough costs
    const Lattice::Costs costs = lattice_->costs(after.state);
    const std::span<const Lattice::Direction> directions = lattice_->directions();
    const float steps_per_cost = static_cast<float>(period_) / Lattice::kUnit;
    for (std::size_t i = 0; i < directions.size(); ++i) {
      if (costs[i] == Lattice::kBlocked) continue;
      go_to(after.state + directions[i].jump, period_, (costs[i] - Lattice::kUnit) * steps_per_cost, moves);
    }
    for (RestPoint& spot : route_->spots_from(after.state)) {
      const int steps = steps_for(spot.point - lattice_->point(after.state));
      end_at(spot.point, steps, spot.price - steps, step + steps + 1 < route_->free_from(spot), moves);
    }
  }

  [[nodiscard]] Vec3 position(const Move& after) const override {
    return after.state < 0 ? points_[-1 - after.state] : lattice_->point(after.state);
  }

  void begin(const Move& after, Motion& motion) const override {
    dynamics_->begin(position(after).data(), motion);
  }

  bool extend(const Move& move, Motion& motion) const override {
    if (move.steps > 0) dynamics_->drive({Maneuver::Kind::approach, move.steps, position(move)}, motion);
    return true;
  }

  [[nodiscard]] int period() const override { return period_; }
  [[nodiscard]] double heuristic_weight() const override { return kTuning.best_first.lattice_weight; }

 private:
  static constexpr int kStart = -1;

  [[nodiscard]] int steps_for(const Vec3& offset) const {
    return offset.norm() < 1e-9 * lattice_->spacing() ? 0 : whole_steps(dynamics_->cruise_steps(offset));
  }

  void leave_start(int step, std::vector<Move>& moves) {
    const Vec3 start = points_[0];
    for (const int vertex : route_->entries()) {
      const Vec3 offset = lattice_->point(vertex) - start;
      go_to(vertex, steps_for(offset),
            static_cast<float>(kTuning.cost.length * offset.norm() / dynamics_->stride()), moves);
    }
    if ((start - query_->target).norm() <= query_->slack)
      end_at(start, 0, 0, step < query_->not_before, moves);
  }

  void go_to(int vertex, int steps, float extra, std::vector<Move>& moves) {
    const auto to_go = static_cast<float>(route_->rough_cost_to_go(vertex));
    if (std::isinf(to_go)) return;
    moves.push_back({vertex, steps, extra, to_go, static_cast<std::uint64_t>(vertex), false, false, true});
  }

  void end_at(const Vec3& point, int steps, double extra, bool early, std::vector<Move>& moves) {
    points_.push_back(point);
    const int state = -static_cast<int>(points_.size());
    const Lattice::Cell cell = lattice_->nearest(point);
    const std::uint64_t place = scramble(scramble(scramble(cell.x()) + cell.y()) + cell.z() + steps);
    moves.push_back({state, steps, static_cast<float>(std::max(extra, 0.0)), 0, place, true, early, true});
  }

  const Query* query_;
  Route* route_;
  const Lattice* lattice_;
  const Dynamics* dynamics_;
  int period_;
  std::vector<Vec3> points_;
};

}  // namespace

std::unique_ptr<Moves> lattice_moves(const Query& query, Route& route) {
  return std::make_unique<LatticeMoves>(query, route);
}

}  // namespace ccmrmp
