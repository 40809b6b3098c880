#include "ccmrmp/legged/leap.hpp"

#include <utility>

#include "ccmrmp/legged/sampling.hpp"

namespace ccmrmp::legged {
namespace {

constexpr int kRepairs = 4;

/// The stance that ends at its phase's height, and as near to the velocity `wanted` as its force allows.
std::optional<Primitive> stance(const BodyModel& model, Phase phase, const State& from, double duration,
                                const Vec2& wanted) {
  const Body& body = model.body;
  const double lift = body.gravity * duration * duration / 3;  // metres gained for each body weight
  Vec2 lateral = (wanted - from.velocity()) * duration / (2 * lift);
  for (int i = 0; i < kRepairs; ++i) {
    const Vec2 end = from.place() + duration * from.velocity() + lift * lateral;
    const double height = model.ground.at(end).smooth() + final_clearance(body, phase);
    const double vertical = 1.5 + (height - from.p.z() - from.v.z() * duration) / lift;
    if (!(vertical >= 1 && vertical <= body.peak_force)) break;
    const double most = std::min(body.friction * vertical,
                                 std::sqrt(body.peak_force * body.peak_force - vertical * vertical));
    if (lateral.norm() <= most) {
      Primitive primitive{phase, duration, from, {}, {lateral.x(), lateral.y(), vertical}};
      primitive.to = Curve(primitive, body.gravity).state(duration);
      return primitive;
    }
    lateral *= 0.98 * most / lateral.norm();
  }
  return std::nullopt;
}

/// `usual` radians, or about what a stance can turn within the body's rate. Its force peaks in the middle.
double stance_turn(const Body& body, double usual) {
  return std::min(usual, body.max_turn_rate * kMaxStance / 6);
}

std::optional<Primitive> take_off(const BodyModel& model, const State& from, const Vec2& aim,
                                  Random& random) {
  const double least = random.chance(0.4) ? 0.8 : 0;  // wide gaps need nearly the peak force
  const auto between = [&](double low, double high) {
    return std::lerp(low, high, random.uniform(least, 1));
  };
  const double speed = model.body.max_speed * std::min(0.999, between(0.5, 1.5));
  const Vec2 wanted = speed * turned(aim, stance_turn(model.body, 0.2), random);
  double duration = between(kMinStance, kMaxStance), crouch = between(kMinCrouch, kMaxCrouch);
  for (int i = 0; i < kRepairs; ++i) {
    State crouched = from;
    crouched.v.z() -= crouch;
    if (auto found = stance(model, Phase::take_off, crouched, duration, wanted)) return found;
    duration = (duration + kMaxStance) / 2;  // a longer stance needs less force
    if (i > 0) crouch = (crouch + kMinCrouch) / 2;
  }
  return std::nullopt;
}

/// Until the body, on its way down, is at the height of touchdown.
std::optional<Primitive> flight(const BodyModel& model, const State& from) {
  constexpr int kLongest = 300, kRefinements = 12;
  Primitive primitive{Phase::flight, 1, from, {}};
  const Curve curve(primitive, model.body.gravity);
  const double touchdown = final_clearance(model.body, Phase::flight);
  const auto spare = [&](double t) { return model.clearance(curve.state(t)) - touchdown; };
  double early = std::max(0.0, from.v.z() / model.body.gravity), late = early, above = 0, below = spare(late);
  if (!(below > 0)) return std::nullopt;
  for (int i = 0; below > 0; ++i) {
    if (i == kLongest) return std::nullopt;
    early = std::exchange(late, late + kStep);
    above = std::exchange(below, spare(late));
  }
  for (int i = 0; i < kRefinements; ++i) {  // regula falsi
    const double t = early + (late - early) * above / (above - below), miss = spare(t);
    if (std::abs(miss) < 1e-8) {
      primitive.duration = t;
      primitive.to = curve.state(t);
      return primitive;
    }
    (miss > 0 ? early : late) = t;
    (miss > 0 ? above : below) = miss;
  }
  return std::nullopt;
}

/// A landing that makes the leap, which has lasted `elapsed`, end on a step.
std::optional<Primitive> landing(const BodyModel& model, const State& from, double elapsed, Random& random) {
  const double speed = some_speed(model.body, random);
  const Vec2 wanted =
      0.999 * speed * turned(from.velocity().normalized(), stance_turn(model.body, 0.4), random);
  const int most = static_cast<int>((elapsed + kMaxStance) / kStep);
  for (int steps = most - random.below(2); steps * kStep - elapsed >= kMinStance; --steps) {
    if (auto found = stance(model, Phase::landing, from, steps * kStep - elapsed, wanted)) return found;
  }
  return std::nullopt;
}

/// After the deepest crouch and the longest push.
double lift_off_speed(const Body& body) {
  return kMaxCrouch + 2 * (final_clearance(body, Phase::take_off) - body.nominal_height) / kMaxStance;
}

}  // namespace

std::optional<Move> leap(const BodyModel& model, const State& from, const Vec2& aim, Random& random) {
  const auto up = take_off(model, from, aim, random);
  const auto across = up ? flight(model, up->to) : std::nullopt;
  if (!across) return std::nullopt;
  const auto down = landing(model, across->to, up->duration + across->duration, random);
  if (!down) return std::nullopt;
  Move move{{*up, *across, *down}, from, model.following(down->to)};
  move.steps = static_cast<int>(std::lround((up->duration + across->duration + down->duration) / kStep));
  for (const Primitive& primitive : move.phases)
    move.length += Curve(primitive, model.body.gravity).length(primitive.duration);
  move.fastest = std::max({from.velocity().norm(), up->to.velocity().norm(), down->to.velocity().norm()});
  return move;
}

std::optional<Move> leap_at(const BodyModel& model, const Vec2& edge, bool lands_there, const Vec2& aim,
                            Random& random) {
  const Body& body = model.body;
  const Vec2 velocity = std::min(body.nominal_speed * random.uniform(0.5, 2), body.max_speed) * aim;
  const double slack = body.length * std::pow(random.uniform(), 3);
  Random trial = random;  // a trial take-off with the same draws gives the length of the run-up
  const auto up = take_off(model, model.state(edge, velocity), aim, trial);
  if (!up) {
    random = trial;
    return std::nullopt;
  }
  Vec2 ahead = up->to.place() - edge + slack * aim;
  if (lands_there) ahead += 2 * up->to.v.z() / body.gravity * up->to.velocity() - 2 * slack * aim;
  return leap(model, model.state(edge - ahead, velocity), aim, random);
}

double leap_height(const Body& body) { return std::pow(lift_off_speed(body), 2) / (2 * body.gravity); }

double leap_length(const Body& body) { return 2 * lift_off_speed(body) / body.gravity * body.max_speed; }

}  // namespace ccmrmp::legged
