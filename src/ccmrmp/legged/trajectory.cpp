#include "ccmrmp/legged/trajectory.hpp"

#include <algorithm>
#include <numbers>

namespace ccmrmp::legged {
namespace {

/// The way that the robot first sets off, or any way that it can face if it never does.
Vec2 first_heading(const BodyModel& model, std::span<const Primitive> primitives) {
  const auto moving = std::ranges::find_if_not(primitives, &Primitive::stands);
  if (moving != primitives.end()) return Motion(model, *moving).pose(0).heading;
  const auto pose = face(model, primitives.front().from);
  return pose ? pose->heading : Vec2::UnitX();
}

void unwrap(std::vector<double>& angles) {
  for (std::size_t i = 1; i < angles.size(); ++i) {
    angles[i] -= 2 * std::numbers::pi * std::round((angles[i] - angles[i - 1]) / (2 * std::numbers::pi));
  }
}

/// A triangular window, which narrows at the ends so that they stay as they are.
std::vector<double> smoothed(const std::vector<double>& values) {
  constexpr int kHalfWidth = 6;
  const int last = static_cast<int>(values.size()) - 1;
  std::vector<double> result(values.size());
  for (int i = 0; i <= last; ++i) {
    const int half = std::min({kHalfWidth, i, last - i});
    double sum = 0;
    for (int k = -half; k <= half; ++k) sum += (half + 1 - std::abs(k)) * values[i + k];
    result[i] = sum / ((half + 1) * (half + 1));
  }
  return result;
}

}  // namespace

Trajectory sample(const BodyModel& model, std::span<const Primitive> primitives) {
  Trajectory trajectory;
  Vec2 heading = first_heading(model, primitives);
  TimeGrid grid;
  for (const Primitive& primitive : primitives) {
    const Motion motion(model, primitive);
    const auto add = [&](double t) {
      Pose pose = motion.pose(t);
      if (primitive.stands()) pose.heading = heading;
      trajectory.poses.push_back(pose);
      trajectory.forces.push_back(motion.force(t));
      trajectory.yaw.push_back(std::atan2(pose.heading.y(), pose.heading.x()));
      trajectory.pitch.push_back(pitch(model.ground, pose));
    };
    const Steps steps = grid.pass(primitive.duration);
    for (int step = steps.first; step < steps.end; ++step) add(steps.time(step));
    if (!primitive.stands()) heading = motion.pose(primitive.duration).heading;
    if (&primitive == &primitives.back()) add(primitive.duration);
  }
  // The robot holds its last sample, so that one must be exactly at rest, with just its weight on its legs.
  if (primitives.back().to.at_rest()) {
    trajectory.poses.back().state.v.setZero();
    trajectory.forces.back() = {0, 0, model.body.mass * model.body.gravity};
  }
  unwrap(trajectory.yaw);
  trajectory.yaw = smoothed(trajectory.yaw);
  trajectory.pitch = smoothed(trajectory.pitch);
  return trajectory;
}

}  // namespace ccmrmp::legged
