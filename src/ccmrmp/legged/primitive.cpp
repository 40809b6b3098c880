#include "ccmrmp/legged/primitive.hpp"

namespace ccmrmp::legged {

Curve::Curve(const Primitive& primitive, double gravity) {
  const auto& [phase, duration, from, to, force] = primitive;
  c_ = {from.p, from.v, Vec3::Zero(), Vec3::Zero(), Vec3::Zero()};
  if (duration == 0) return;
  const double rate = 1 / duration;
  if (phase == Phase::walk) {  // from a₀ = 6Δ/T² − (4v₀ + 2v₁)/T to a₁ = −6Δ/T² + (2v₀ + 4v₁)/T
    const Vec3 mean = rate * (to.p - from.p);
    c_[2] = rate * (3 * mean - 2 * from.v - to.v);
    c_[3] = rate * rate * (from.v + to.v - 2 * mean);
  } else {  // p = p₀ + v₀t + Gt²/2 + g f T² (2τ³ − τ⁴)/3
    c_[2].z() = -gravity / 2;
    c_[3] = 2 * gravity * rate / 3 * force;
    c_[4] = -rate / 2 * c_[3];
  }
}

/// Five-point Gauss–Legendre quadrature of the speed.
double Curve::length(double duration) const {
  constexpr std::array kNodes{0.0469100770, 0.2307653449, 0.5, 0.7692346551, 0.9530899230};
  constexpr std::array kWeights{0.1184634425, 0.2393143352, 0.2844444444, 0.2393143352, 0.1184634425};
  double speed = 0;
  for (int i = 0; i < 5; ++i) speed += kWeights[i] * state(kNodes[i] * duration).v.norm();
  return speed * duration;
}

bool slips(const Body& body, const Primitive& walk) {
  const Curve curve(walk, body.gravity);
  const double grip = body.friction * body.gravity;
  const auto holds = [&](double t) { return curve.acceleration(t).head<2>().squaredNorm() < grip * grip; };
  return !(holds(0) && holds(walk.duration));
}

Motion::Motion(const BodyModel& model, const Primitive& primitive)
    : model_(model), primitive_(primitive), curve_(primitive, model.body.gravity) {
  if (primitive.phase != Phase::walk) return;
  clearance_ = model.clearance(primitive.from);
  if (primitive.duration > 0) climb_ = (model.clearance(primitive.to) - clearance_) / primitive.duration;
}

Pose Motion::pose(double t) const {
  constexpr double kStill = 1e-9, kMoment = 1e-3;
  Pose pose{{}, Vec2::UnitX(), primitive_.phase};
  if (pose.phase == Phase::walk) {
    pose.state = model_.state(curve_.place(t), curve_.velocity(t), clearance_ + climb_ * t);
    pose.state.v.z() += climb_;
  } else {
    pose.state = curve_.state(t);
  }
  Vec2 velocity = pose.state.velocity();
  if (velocity.squaredNorm() < kStill * kStill)
    velocity = curve_.velocity(t < primitive_.duration / 2 ? t + kMoment : t - kMoment);
  if (const double speed = velocity.norm(); speed > 0) pose.heading = velocity / speed;
  return pose;
}

Vec3 Motion::force(double t) const {
  Vec3 acceleration = curve_.acceleration(t);
  acceleration.z() = (primitive_.phase == Phase::walk ? 0 : acceleration.z()) + model_.body.gravity;
  return model_.body.mass * acceleration;
}

}  // namespace ccmrmp::legged
