#include "ccmrmp/legged/move.hpp"

#include <algorithm>

namespace ccmrmp::legged {
namespace {

/// Of a step's turn. Yaw follows the velocity, so a walk through a near stop would spin any body faster than
/// legs can.
double least_cosine(const Body& body) {
  constexpr double kLeastCosine = 0.989;  // 5 rad/s
  return std::max(kLeastCosine, std::cos(std::min(body.max_turn_rate * kStep, 1.0)));
}

bool valid_leap(const BodyModel& model, const Move& leap) {
  if (check(model, Motion(model, leap.phases[2]).pose(0)) != Fault::none) return false;  // the usual fault
  const double straightness = model.body.turns_at_once() ? -2 : least_cosine(model.body);
  Vec2 heading = Motion(model, leap.phases[0]).pose(0).heading;
  TimeGrid grid;
  for (const Primitive& primitive : leap.primitives()) {
    const Motion motion(model, primitive);
    const auto holds = [&](double t) { return check(model, motion.pose(t)) == Fault::none; };
    if (!holds(0) || !holds(primitive.duration)) return false;
    const Steps steps = grid.pass(primitive.duration);
    for (int step = steps.first; step < steps.end; ++step) {
      const Pose pose = motion.pose(steps.time(step));
      if (check(model, pose) != Fault::none || heading.dot(pose.heading) < straightness) return false;
      heading = pose.heading;
    }
  }
  return heading.dot(leap.to.velocity().normalized()) >= straightness;
}

}  // namespace

std::optional<Move> walk(const Body& body, const State& from, const State& to) {
  constexpr int kLengthenings = 6;
  Primitive primitive{Phase::walk, 0, from, to};
  const Vec3 change = to.p - from.p;
  double steps = 0;
  if (!primitive.stands()) {
    const double from_rest = std::sqrt(6 * change.head<2>().norm() / (body.friction * body.gravity));
    steps = std::max(1.0, std::ceil(nominal_duration(body, from, to) / kStep));
    if (from.at_rest() && to.at_rest()) steps = std::max(steps, std::floor(from_rest / kStep) + 1);
    for (int i = 0;; ++i, steps = std::ceil(1.15 * steps)) {
      if (i > kLengthenings || !(steps <= kMaxSteps)) return std::nullopt;
      primitive.duration = steps * kStep;
      if (!slips(body, primitive)) break;
    }
  }
  Move move{{primitive}, from, to, static_cast<int>(steps)};
  if (steps == 0) return move;
  move.length = Curve(primitive, body.gravity).length(primitive.duration);
  // The velocity is a quadratic Bézier curve. Each half lies within the hull of its control points.
  const Vec2 control = 3 / primitive.duration * change.head<2>() - from.velocity() - to.velocity();
  move.fastest =
      std::sqrt(std::max({from.velocity().squaredNorm(), (from.velocity() + control).squaredNorm() / 4,
                          (control + to.velocity()).squaredNorm() / 4, to.velocity().squaredNorm()}));
  return move;
}

bool valid(const BodyModel& model, const Move& move) {
  if (move.leaps()) return valid_leap(model, move);
  constexpr int kStride = 11;  // a first sparse pass finds most faults
  const Motion motion(model, move.phases[0]);
  for (int step = kStride; step < move.steps; step += kStride) {
    if (check(model, motion.pose(step * kStep)) != Fault::none) return false;
  }
  return valid_steps(model, move, false) == move.steps;
}

int valid_steps(const BodyModel& model, const Move& walk, bool backward) {
  if (walk.steps == 0) return 0;
  const Motion motion(model, walk.phases[0]);
  const double straightness = least_cosine(model.body);
  Vec2 heading = Vec2::Zero();
  for (int done = 0; done <= walk.steps; ++done) {
    const Pose pose = motion.pose((backward ? walk.steps - done : done) * kStep);
    if (check(model, pose) != Fault::none || (done > 0 && heading.dot(pose.heading) < straightness)) {
      return std::max(done - 1, 0);
    }
    heading = pose.heading;
  }
  return walk.steps;
}

State state_at(const BodyModel& model, const Move& walk, int step) {
  if (step == 0 || step == walk.steps) return step == 0 ? walk.from : walk.to;
  return model.following(Motion(model, walk.phases[0]).pose(step * kStep).state);
}

}  // namespace ccmrmp::legged
