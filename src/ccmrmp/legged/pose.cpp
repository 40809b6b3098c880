#include "ccmrmp/legged/pose.hpp"

#include <array>
#include <cmath>
#include <numbers>

namespace ccmrmp::legged {
namespace {

constexpr double kPoseRounding = 1e-9;
constexpr int kHeadings = 16;  ///< over half a turn: at rest, front and rear are alike

struct Box {
  std::array<Vec3, 4> hips;  ///< the rear two first
  Vec3 down;                 ///< from a hip to the belly's corner
};

Box box(const Body& body, const Pose& pose, const Ground::Spot& under) {
  const Vec2& heading = pose.heading;
  const double tangent = under.rise().dot(heading), cosine = 1 / std::sqrt(1 + tangent * tangent);
  const Vec3 front = body.length / 2 * cosine * Vec3(heading.x(), heading.y(), tangent);
  const Vec3 left = body.width / 2 * Vec3(-heading.y(), heading.x(), 0);
  const Vec3& p = pose.state.p;
  return {{p - front - left, p - front + left, p + front - left, p + front + left},
          body.height / 2 * cosine * Vec3(tangent * heading.x(), tangent * heading.y(), -1)};
}

double belly_clearance(const Ground& ground, const Vec3& centre, const Box& box) {
  const auto clearance = [&](const Vec3& point) { return point.z() - ground.at(point.head<2>()).height(); };
  double least = clearance(centre + box.down);
  for (const Vec3& hip : box.hips) least = std::min(least, clearance(hip + box.down));
  return least;
}

/// Whether the whole body is over level ground inside the map, so that one lookup decides.
bool over_level_ground(const BodyModel& model, const Vec2& place, const Ground::Spot& under) {
  const double reach = (model.body.length + model.body.width) / 2;
  return under.level() && reach <= kNormalRadius && model.ground.contains(place, reach);
}

Pose facing(const State& rest, int heading) {
  const double yaw = std::numbers::pi * heading / kHeadings;
  return {rest, {std::cos(yaw), std::sin(yaw)}, Phase::walk};
}

}  // namespace

const char* describe(Fault fault) {
  constexpr std::array kTexts{"is valid",
                              "is not inside the map",
                              "is faster than max_speed",
                              "has no foothold (a hole, or traversability under 0.3)",
                              "has its belly under min_clearance",
                              "has a hip beyond max_reach"};
  return kTexts[static_cast<int>(fault)];
}

Fault check(const BodyModel& model, const Pose& pose) {
  const auto& [ground, body] = model;
  const Vec2 place = pose.state.place();
  if (!ground.contains(place)) return Fault::off_the_map;
  if (!(pose.state.velocity().squaredNorm() <= body.max_speed * body.max_speed + kPoseRounding))
    return Fault::too_fast;
  const Ground::Spot under = ground.at(place);
  const bool flies = pose.phase == Phase::flight;
  const double lowest = body.min_clearance - kPoseRounding, highest = body.max_reach + kPoseRounding;
  if (over_level_ground(model, place, under)) {
    const double above = pose.state.p.z() - under.height();
    if (!(above - body.height / 2 >= lowest)) return Fault::scrapes;
    return flies || above <= highest ? Fault::none : Fault::out_of_reach;
  }
  if (!flies && under.traversability() < kMinTraversability) return Fault::no_foothold;
  const Box corners = box(body, pose, under);
  for (int i = 0; i < 4; ++i) {
    const Vec3& hip = corners.hips[i];
    if (!ground.contains(hip.head<2>())) return Fault::off_the_map;
    if (flies) continue;
    const Ground::Spot spot = ground.at(hip.head<2>());
    if (spot.traversability() < kMinTraversability) return Fault::no_foothold;
    const bool pushes = i < 2 || pose.phase != Phase::take_off;
    if (pushes && hip.z() - spot.height() > highest) return Fault::out_of_reach;
  }
  return belly_clearance(ground, pose.state.p, corners) >= lowest ? Fault::none : Fault::scrapes;
}

double belly_clearance(const BodyModel& model, const Pose& pose) {
  const Ground::Spot under = model.ground.at(pose.state.place());
  return belly_clearance(model.ground, pose.state.p, box(model.body, pose, under));
}

double pitch(const Ground& ground, const Pose& pose) {
  return 0 - std::atan(ground.at(pose.state.place()).rise().dot(pose.heading));
}

std::optional<Pose> face(const BodyModel& model, const State& rest) {
  for (int i = 0; i < kHeadings; ++i) {
    if (Pose pose = facing(rest, i); check(model, pose) == Fault::none) return pose;
  }
  return std::nullopt;
}

std::optional<State> stand(const BodyModel& model, const Vec2& place, const std::optional<Vec2>& heading) {
  std::optional<State> best;
  int most = 0;  // of the ways to face: a robot that can face only one has trouble setting off
  for (const double share : {1.0, 0.9, 0.8, 0.7}) {
    const State rest = model.state(place, Vec2::Zero(), share * model.body.nominal_height);
    if (heading && check(model, {rest, *heading, Phase::walk}) != Fault::none) continue;
    int ways = heading ? 1 : 0;
    for (int i = 0; i < kHeadings; ++i) ways += check(model, facing(rest, i)) == Fault::none ? 1 : 0;
    if (ways > most) best = rest;
    most = std::max(most, ways);
    if (most == kHeadings + (heading ? 1 : 0)) break;
  }
  return best;
}

}  // namespace ccmrmp::legged
