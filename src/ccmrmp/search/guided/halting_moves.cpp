#include <cmath>

#include "ccmrmp/search/dynamics/models.hpp"
#include "ccmrmp/search/guided/moves.hpp"

namespace ccmrmp {
namespace {

/// A state is an index into `halts_`.
class HaltingMoves final : public Moves {
 public:
  HaltingMoves(const Errand& errand, Route& route)
      : errand_(&errand),
        route_(&route),
        lattice_(&route.lattice()),
        dynamics_(&errand.screen->agent().dynamics()),
        precision_(1e-2 * std::min(lattice_->spacing(), errand.slack + 1e-2 * lattice_->spacing())),
        period_(whole_steps(2 * dynamics_->maneuver_steps(lattice_->spacing()))) {}

  Move first() override {
    halts_.push_back({errand_->state, Vec3::Zero(), -1, false});
    return {.to_go = to_go(route_->cost()), .place = ~0ULL};
  }

  void list(const Move& after, int step, std::vector<Move>& moves) override {
    const int vertex = halts_[after.state].vertex;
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
    for (Spot& spot : route_->spots_from(vertex)) {
      if (!add(after, {{}, spot.point, vertex, false}, 0, moves)) continue;
      Move& move = moves.back();
      move.ends = true;
      move.early = step + move.steps + 1 < route_->free_from(spot);
      move.place = scramble(move.place + moves.size());
    }
  }

  [[nodiscard]] Vec3 position(const Move& after) const override {
    return dynamics_->position(halts_[after.state].state.data());
  }

  void begin(const Move& after, Motion& motion) const override {
    dynamics_->begin(halts_[after.state].state.data(), motion);
  }

  bool extend(const Move& move, Motion& motion) const override { return drive(halts_[move.state], motion); }

  [[nodiscard]] int period() const override { return period_; }
  [[nodiscard]] double greed() const override { return 1.5; }

 private:
  static constexpr int kLongestHop = 8;

  struct Halt {
    std::vector<double> state;
    Vec3 point;
    int vertex;
    bool waits;
  };

  [[nodiscard]] float to_go(double cruising) const {
    return static_cast<float>(cruising * period_ / lattice_->edge_steps());
  }

  bool drive(const Halt& halt, Motion& motion) const {
    if (!halt.waits) return dynamics_->arrive(halt.point, precision_, motion);
    dynamics_->stand(period_, motion);
    return true;
  }

  bool add(const Move& after, Halt halt, float estimate, std::vector<Move>& moves) {
    begin(after, scratch_);
    if (std::isinf(estimate) || !drive(halt, scratch_)) return false;
    halt.state.assign(scratch_.last_state(), scratch_.last_state() + dynamics_->size());
    const std::uint64_t place = scramble(halt.vertex) + dynamics_->gait(halt.state.data());
    moves.push_back({static_cast<int>(halts_.size()), scratch_.steps(), 0, estimate, place});
    halts_.push_back(std::move(halt));
    return true;
  }

  const Errand* errand_;
  Route* route_;
  const Lattice* lattice_;
  const Dynamics* dynamics_;
  double precision_;
  int period_;
  std::vector<Halt> halts_;
  Motion scratch_;
};

}  // namespace

std::unique_ptr<Moves> halting_moves(const Errand& errand, Route& route) {
  return std::make_unique<HaltingMoves>(errand, route);
}

}  // namespace ccmrmp
