#include "ccmrmp/legged/trajectory.hpp"

#include <algorithm>
#include <numbers>

#include "ccmrmp/legged/turn.hpp"

namespace ccmrmp::legged {
namespace {

/// The way that the robot sets off, if it ever does.
std::optional<Vec2> departing_heading(const BodyModel& model, std::span<const Primitive> primitives) {
  const auto moving = std::ranges::find_if_not(primitives, &Primitive::stands);
  if (moving == primitives.end()) return std::nullopt;
  return Motion(model, *moving).pose(0).heading;
}

/// The way that the robot first sets off, or any way that it can face if it never does.
Vec2 first_heading(const BodyModel& model, std::span<const Primitive> primitives) {
  if (const auto heading = departing_heading(model, primitives)) return *heading;
  const auto pose = face(model, primitives.front().from);
  return pose ? pose->heading : Vec2::UnitX();
}

void unwrap(std::vector<double>& angles, double previous) {
  for (double& angle : angles) {
    angle -= 2 * std::numbers::pi * std::round((angle - previous) / (2 * std::numbers::pi));
    previous = angle;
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

Trajectory sample(const BodyModel& model, std::span<const Primitive> primitives, std::optional<double> yaw) {
  Trajectory trajectory;
  Vec2 heading = yaw ? heading_of(*yaw) : first_heading(model, primitives);
  std::optional<Turn> turn;  // while it stands
  int steps_turned = 0;
  TimeGrid grid;
  for (const Primitive& primitive : primitives) {
    const Motion motion(model, primitive);
    if (!primitive.stands()) {
      turn.reset();
    } else if (yaw && !turn) {
      const auto next = departing_heading(model, primitives.subspan(&primitive - primitives.data()));
      turn.emplace(model.body, heading, next.value_or(heading));
      steps_turned = 0;
    }
    const auto add = [&](double t) {
      Pose pose = motion.pose(t);
      if (primitive.stands()) pose.heading = turn ? turn->heading(steps_turned++) : heading;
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
  unwrap(trajectory.yaw, yaw.value_or(trajectory.yaw.front()));
  trajectory.yaw = smoothed(trajectory.yaw);
  trajectory.pitch = smoothed(trajectory.pitch);
  return trajectory;
}

}  // namespace ccmrmp::legged
