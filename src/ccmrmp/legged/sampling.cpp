#include "ccmrmp/legged/sampling.hpp"

#include <numbers>

namespace ccmrmp::legged {

Sampler::Sampler(const BodyModel& model, const Vec2& start, const Vec2& end, double separation)
    : model_(model),
      middle_((start + end) / 2),
      along_(start == end ? Vec2::UnitX() : (end - start).normalized()),
      half_length_((end - start).norm() / 2),
      margin_(std::max({1.5 * separation, 3 * model.body.length, half_length_ / 4})),
      growth_(margin_ / 40) {}

Vec2 Sampler::place(Random& random) const {
  const Vec2 unit = jitter(random);
  Vec2 near = middle_ + unit.x() * (half_length_ + margin_ / 2) * along_ +
              unit.y() * margin_ * Vec2(-along_.y(), along_.x());
  if (model_.ground.contains(near)) return near;
  const Terrain& terrain = model_.ground.terrain();
  const Vec2 reach = half_length_ * along_.cwiseAbs() + Vec2::Constant(margin_);
  const Vec2 low = terrain.origin.cwiseMax(middle_ - reach);
  const Vec2 high = terrain.far_corner().cwiseMin(middle_ + reach);
  return (low + high + (high - low).cwiseProduct(jitter(random))) / 2;
}

State Sampler::draw(bool at_rest, Random& random) {
  constexpr int kTries = 24;
  margin_ += growth_;
  Pose pose{{}, {}, Phase::walk};
  for (int i = 0; i < kTries; ++i) {
    const double yaw = random.uniform(0, 2 * std::numbers::pi);
    pose.heading = {std::cos(yaw), std::sin(yaw)};
    const Vec2 velocity = (at_rest ? 0 : some_speed(model_.body, random)) * pose.heading;
    pose.state = model_.state(place(random), velocity);
    if (check(model_, pose) == Fault::none) break;
  }
  return pose.state;
}

}  // namespace ccmrmp::legged
