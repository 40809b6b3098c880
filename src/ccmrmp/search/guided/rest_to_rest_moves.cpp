#include <cmath>

#include "ccmrmp/models/speed_profile.hpp"
#include "ccmrmp/search/guided/moves.hpp"

namespace ccmrmp {
namespace {

/// A state is an index into `stops_`.
class RestToRestMoves final : public Moves {
 public:
  RestToRestMoves(const Query& query, Route& route)
      : query_(&query),
        route_(&route),
        lattice_(&route.lattice()),
        dynamics_(&query.validator->agent().dynamics()),
        precision_(1e-2 * std::min(lattice_->spacing(), query.slack + 1e-2 * lattice_->spacing())),
        period_(whole_steps(2 * dynamics_->maneuver_steps(lattice_->spacing()))) {}

  Move first() override {
    stops_.push_back({query_->state, Vec3::Zero(), -1, false});
    return {.to_go = to_go(route_->cost()), .place = ~0ULL};
  }

  void list(const Move& after, int step, std::vector<Move>& moves) override {
    const int vertex = stops_[after.state].vertex;
    add(after, {{}, Vec3::Zero(), vertex, true}, after.to_go, moves);
    const auto hop = [&](int next) {
      add(after, {{}, lattice_->point(next), next, false}, to_go(route_->cost_to_go(next)), moves);
    };
    if (vertex < 0) {
      for (const int entry : route_->entries()) hop(entry);
      return;
    }
    for (std::size_t i = 0; i < lattice_->directions().size(); ++i) {
      int next = vertex;
      for (int edges = 1; edges <= kLongestHop; ++edges) {
        if (lattice_->costs(next)[i] == Lattice::kBlocked) break;
        next += lattice_->directions()[i].jump;
        if (edges == 1 || edges == 3 || edges == kLongestHop) hop(next);
      }
    }
    for (RestPoint& spot : route_->spots_from(vertex)) {
      if (!add(after, {{}, spot.point, vertex, false}, 0, moves)) continue;
      Move& move = moves.back();
      move.ends = true;
      move.early = step + move.steps + 1 < route_->free_from(spot);
      move.place = scramble(move.place + moves.size());
    }
  }

  [[nodiscard]] Vec3 position(const Move& after) const override {
    return dynamics_->position(stops_[after.state].state.data());
  }

  void begin(const Move& after, Motion& motion) const override {
    dynamics_->begin(stops_[after.state].state.data(), motion);
  }

  bool extend(const Move& move, Motion& motion) const override { return drive(stops_[move.state], motion); }

  [[nodiscard]] int period() const override { return period_; }
  [[nodiscard]] double heuristic_weight() const override { return kTuning.best_first.steered_weight; }

 private:
  static constexpr int kLongestHop = 8;

  struct Stop {
    std::vector<double> state;
    Vec3 point;
    int vertex;
    bool waits;
  };

  [[nodiscard]] float to_go(double cruising) const {
    return static_cast<float>(cruising * period_ / lattice_->edge_steps());
  }

  bool drive(const Stop& stop, Motion& motion) const {
    if (!stop.waits) return dynamics_->arrive(stop.point, precision_, motion);
    dynamics_->stand(period_, motion);
    return true;
  }

  bool add(const Move& after, Stop stop, float estimate, std::vector<Move>& moves) {
    begin(after, scratch_);
    if (std::isinf(estimate) || !drive(stop, scratch_)) return false;
    stop.state.assign(scratch_.last_state(), scratch_.last_state() + dynamics_->size());
    const std::uint64_t place = scramble(stop.vertex) + dynamics_->gait(stop.state.data());
    moves.push_back({static_cast<int>(stops_.size()), scratch_.steps(), 0, estimate, place});
    stops_.push_back(std::move(stop));
    return true;
  }

  const Query* query_;
  Route* route_;
  const Lattice* lattice_;
  const Dynamics* dynamics_;
  double precision_;
  int period_;
  std::vector<Stop> stops_;
  Motion scratch_;
};

}  // namespace

std::unique_ptr<Moves> rest_to_rest_moves(const Query& query, Route& route) {
  return std::make_unique<RestToRestMoves>(query, route);
}

}  // namespace ccmrmp
