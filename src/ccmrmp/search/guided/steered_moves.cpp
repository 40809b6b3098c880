#include <Eigen/Geometry>
#include <cmath>

#include "ccmrmp/search/guided/moves.hpp"
#include "ccmrmp/search/lattice/lookahead.hpp"

namespace ccmrmp {
namespace {

using Kind = Maneuver::Kind;

/// A state is an index into `reached_`. A move that ends the query has only the spot, as its maneuver's aim.
class SteeredMoves final : public Moves {
 public:
  SteeredMoves(const World& world, const Query& query, Route& route)
      : world_(&world),
        query_(&query),
        route_(&route),
        dynamics_(&query.validator->agent().dynamics()),
        lookahead_(world, query.validator->agent(), route),
        size_(dynamics_->size()),
        spacing_(route.lattice().spacing()),
        period_(dynamics_->maneuver_steps(std::min(query.validator->agent().type->scale, 2.5 * spacing_))),
        precision_(std::max(0.02 * query.slack, 1e-4 * spacing_)) {}

  Move first() override {
    std::vector<Move> moves;
    dynamics_->begin(query_->state.data(), scratch_);
    add({.steps = 0}, moves);
    return moves.empty() ? Move{.state = -1} : moves[0];
  }

  void list(const Move& after, int step, std::vector<Move>& moves) override {
    if (after.state < 0) return;
    const Lookahead::Aim& aim = *reached_[after.state].aim;
    const Vec3 here = position(after);
    const Vec3 facing = dynamics_->facing(state(after));
    const Vec3 ahead = aim.point == here ? Vec3::UnitX() : Vec3((aim.point - here).normalized());
    const double pace = dynamics_->velocity(state(after)).norm() / dynamics_->top_speed();
    const auto attempt = [&](const Maneuver& maneuver) {
      begin(after, scratch_);
      dynamics_->drive(maneuver, scratch_);
      add(maneuver, moves);
    };
    const double coasting = std::clamp(pace, 0.125, 1.0);
    attempt({Kind::approach, period_, aim.point, 1, aim.run_out});
    attempt({Kind::approach, period_, aim.point, coasting, aim.beyond});
    attempt({Kind::cruise, period_, ahead, 0});
    if (!facing.isZero()) {
      for (const double side : {-1.0, 1.0}) {
        const Vec3 turned = (facing + side * Vec3(-facing.y(), facing.x(), 0)).normalized();
        for (const double speed : {0.0, coasting, 1.0}) attempt({Kind::cruise, period_, turned, speed});
      }
      attempt({Kind::cruise, period_, facing, 1});
    } else {
      for (const Vec3& side : sides(ahead)) {
        attempt({Kind::cruise, period_, (ahead + 0.6 * side).normalized(), 1});
        attempt({Kind::cruise, period_, side, 0.7});
      }
      attempt({Kind::cruise, period_, -ahead, 0.7});
    }
    list_ends(after, step, moves);
  }

  [[nodiscard]] Vec3 position(const Move& after) const override {
    return after.ends ? reached_[after.state].maneuver.aim : dynamics_->position(state(after));
  }

  void begin(const Move& after, Motion& motion) const override { dynamics_->begin(state(after), motion); }

  bool extend(const Move& move, Motion& motion) const override {
    const Maneuver& maneuver = reached_[move.state].maneuver;
    if (move.ends) return dynamics_->arrive(maneuver.aim, precision_, motion);
    dynamics_->drive(maneuver, motion);
    return true;
  }

  [[nodiscard]] bool keeps_to_edges() const override { return false; }
  [[nodiscard]] int period() const override { return period_; }
  [[nodiscard]] double heuristic_weight() const override { return kTuning.best_first.steered_weight; }

 private:
  struct Reached {
    Maneuver maneuver;
    const Lookahead::Aim* aim;
  };

  [[nodiscard]] const double* state(const Move& move) const {
    return move.state < 0 ? query_->state.data() : &states_[static_cast<std::size_t>(move.state) * size_];
  }

  [[nodiscard]] std::vector<Vec3> sides(const Vec3& ahead) const {
    const Vec3 level = Vec3::UnitZ().cross(ahead);
    const Vec3 left = level.squaredNorm() > 1e-6 ? level.normalized() : Vec3::UnitX();
    if (world_->dim() == 2) return {left, -left};
    return {left, -left, ahead.cross(left), left.cross(ahead)};
  }

  /// Lists the maneuver that `scratch_` has just been driven through.
  void add(const Maneuver& maneuver, std::vector<Move>& moves) {
    const Vec3& here = scratch_.positions.back();
    const Workspace& workspace = world_->problem.workspace;
    if (!((here - workspace.low).minCoeff() >= 0 && (workspace.high - here).minCoeff() >= 0)) return;
    const Lookahead::Aim* aim = lookahead_.from(here);
    if (aim == nullptr) return;
    const double* last = scratch_.last_state();
    const Vec3 offset = aim->point - here;
    const double distance = offset.norm();
    const Vec3 ahead = distance > 0 ? Vec3(offset / distance) : Vec3::UnitX();
    // Rescaled so that the time beyond the aim does not depend on this leg's direction (diagonals are
    // faster).
    const double run_out = aim->run_out, stride = dynamics_->stride();
    const double straight_on = run_out / (dynamics_->cruise_steps(ahead) * stride);
    const double to_go = dynamics_->steps_to_go(last, ahead, distance + straight_on) + aim->delay +
                         (aim->beyond - run_out + kTuning.cost.length * (distance + aim->beyond)) / stride;
    std::uint64_t place = dynamics_->gait(last);
    const Vec3 bins =
        (here - workspace.low) / std::min(spacing_, 0.5 * query_->validator->agent().type->scale);
    for (const double bin : bins) place = scramble(place) + static_cast<std::uint64_t>(bin);
    const double length = (here - scratch_.positions[0]).norm();
    moves.push_back({static_cast<int>(reached_.size()), maneuver.steps,
                     static_cast<float>(kTuning.cost.length * length / dynamics_->stride()),
                     static_cast<float>(to_go), place});
    reached_.push_back({maneuver, aim});
    states_.insert(states_.end(), last, last + size_);
  }

  /// Braking at once, if that ends in the goal; and driving to the route's spot, if that is in sight and
  /// near.
  void list_ends(const Move& after, int step, std::vector<Move>& moves) {
    const Vec3 here = position(after);
    const Vec3 stop = dynamics_->stopping_point(state(after));
    const auto end_at = [&](const Vec3& point, int free_from) {
      const double distance = (point - here).norm();
      const double steps = distance > precision_
                               ? dynamics_->steps_to_go(state(after), (point - here) / distance, distance)
                               : 0;
      const int whole = static_cast<int>(std::min<double>(steps, kMaxSteps));
      const std::uint64_t place = scramble(after.place + moves.size());
      moves.push_back(
          {static_cast<int>(reached_.size()), whole, 0, 0, place, true, step + whole + period_ < free_from});
      reached_.push_back({{.aim = point}, nullptr});
      states_.resize(states_.size() + size_);
    };
    if ((stop - query_->target).norm() <= query_->slack) end_at(stop, query_->not_before);
    RestPoint* spot = reached_[after.state].aim->spot;
    const double near = 2 * (stop - here).norm() + 3 * query_->validator->agent().type->scale;
    if (spot != nullptr && (step == query_->step || (spot->point - here).norm() <= near)) {
      end_at(spot->point, route_->free_from(*spot));
    }
  }

  const World* world_;
  const Query* query_;
  Route* route_;
  const Dynamics* dynamics_;
  Lookahead lookahead_;
  int size_;
  double spacing_;
  int period_;
  double precision_;
  std::vector<Reached> reached_;
  std::vector<double> states_;
  Motion scratch_;
};

}  // namespace

std::unique_ptr<Moves> steered_moves(const World& world, const Query& query, Route& route) {
  return std::make_unique<SteeredMoves>(world, query, route);
}

}  // namespace ccmrmp
