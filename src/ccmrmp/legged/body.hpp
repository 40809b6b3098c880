// The body model of Quad-SDK's global planner (Norby and Johnson 2020): a box on massless legs. SI units.
#pragma once

#include <cmath>
#include <cstdint>
#include <limits>

#include "ccmrmp/base/limits.hpp"
#include "ccmrmp/geometry/vec.hpp"
#include "ccmrmp/legged/ground.hpp"

namespace ccmrmp::legged {

inline constexpr double kStep = 0.03;  ///< s between the samples of a plan

struct Body {
  double mass, nominal_height;
  double length, width, height;
  double gravity, friction;
  double peak_force;  ///< body weights
  double nominal_speed, max_speed;
  double min_clearance, max_reach;
  double max_turn_rate = std::numeric_limits<double>::infinity();  ///< rad/s, walking and on the spot

  [[nodiscard]] bool turns_at_once() const { return std::isinf(max_turn_rate); }
};

/// The unit vector at this yaw.
inline Vec2 heading_of(double yaw) { return {std::cos(yaw), std::sin(yaw)}; }

/// Counter-clockwise, from −π to π.
inline double angle_between(const Vec2& from, const Vec2& to) {
  return std::atan2(from.x() * to.y() - from.y() * to.x(), from.dot(to));
}

enum class Phase : std::uint8_t { walk, take_off, flight, landing };

struct State {
  Vec3 p = Vec3::Zero(), v = Vec3::Zero();

  /// The horizontal position and velocity.
  [[nodiscard]] Vec2 place() const { return p.head<2>(); }
  [[nodiscard]] Vec2 velocity() const { return v.head<2>(); }
  [[nodiscard]] bool at_rest() const { return v.x() == 0 && v.y() == 0; }
};

/// A body and the terrain that it moves on.
struct BodyModel {
  const Ground& ground;
  const Body& body;

  /// The state that follows H̃ at this clearance.
  [[nodiscard]] State state(const Vec2& place, const Vec2& velocity, double clearance) const {
    const Ground::Spot spot = ground.at(place);
    return {{place.x(), place.y(), spot.smooth() + clearance},
            {velocity.x(), velocity.y(), spot.gradient().dot(velocity)}};
  }
  [[nodiscard]] State state(const Vec2& place, const Vec2& velocity = Vec2::Zero()) const {
    return state(place, velocity, body.nominal_height);
  }
  /// The height above H̃.
  [[nodiscard]] double clearance(const State& at) const { return at.p.z() - ground.at(at.place()).smooth(); }
  /// `at` with the vertical speed that follows H̃.
  [[nodiscard]] State following(State at) const {
    at.v.z() = ground.at(at.place()).gradient().dot(at.velocity());
    return at;
  }
};

}  // namespace ccmrmp::legged
