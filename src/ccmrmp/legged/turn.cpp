#include "ccmrmp/legged/turn.hpp"

#include <algorithm>
#include <cmath>

namespace ccmrmp::legged {

Turn::Turn(const Body& body, const Vec2& from, const Vec2& to)
    : yaw_(std::atan2(from.y(), from.x())), angle_(angle_between(from, to)) {
  const double steps = std::ceil((std::abs(angle_) - 1e-9) / (body.max_turn_rate * kStep));
  steps_ = steps > 0 ? static_cast<int>(std::min<double>(steps, kMaxSteps + 1)) : 0;
}

Vec2 Turn::heading(int step) const {
  return heading_of(yaw_ + (step < steps_ ? angle_ * step / steps_ : angle_));
}

Vec2 heading_before(const BodyModel& model, const Move& move) {
  return Motion(model, move.phases[0]).pose(0).heading;
}

Vec2 heading_after(const BodyModel& model, const Move& move) {
  const Primitive& last = move.primitives().back();
  return Motion(model, last).pose(last.duration).heading;
}

std::optional<int> turn_steps(const BodyModel& model, const State& rest, const Vec2& from, const Vec2& to) {
  const Turn turn(model.body, from, to);
  if (turn.steps() > kMaxSteps) return std::nullopt;
  for (int step = 0; step < turn.steps(); ++step) {
    if (check(model, {rest, turn.heading(step), Phase::walk}) != Fault::none) return std::nullopt;
  }
  return turn.steps();
}

bool add_turn(const BodyModel& model, const std::optional<Vec2>& heading, Move& move) {
  move.turn = 0;
  if (model.body.turns_at_once() || move.steps == 0 || !move.from.at_rest()) return true;
  const std::optional<int> steps = heading
                                       ? turn_steps(model, move.from, *heading, heading_before(model, move))
                                       : Turn(model.body, Vec2::UnitX(), -Vec2::UnitX()).steps();
  move.turn = steps.value_or(0);
  return steps.has_value();
}

bool add_turns(const Query& query, Route& route) {
  if (query.model.body.turns_at_once()) return true;
  std::optional<Vec2> heading = query.heading;
  for (Move& move : route) {
    if (!add_turn(query.model, heading, move)) return false;
    if (move.steps > 0 && move.to.at_rest()) heading = heading_after(query.model, move);
  }
  return true;
}

}  // namespace ccmrmp::legged
