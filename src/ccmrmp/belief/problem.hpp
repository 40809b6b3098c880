// What a plan is asked to do, as plain data.
#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "ccmrmp/base/limits.hpp"
#include "ccmrmp/belief/linear_model.hpp"
#include "ccmrmp/belief/spread.hpp"
#include "ccmrmp/belief/wheeled.hpp"
#include "ccmrmp/geometry/workspace.hpp"

namespace ccmrmp {

enum class ModelKind : std::uint8_t {
  single_integrator,
  double_integrator,
  unicycle,
  linear,
  differential_drive,
  car
};

struct Robot {
  std::string name;
  ModelKind kind = ModelKind::single_integrator;
  std::shared_ptr<const LinearModel> model;  ///< robots that share one also share its covariance table
  double radius = 0.177;
  Eigen::VectorXd start;  ///< a whole state
  double heading = 0;
  Vec3 goal = Vec3::Zero();
  double goal_radius = 0.75;
  double max_speed = 1, max_accel = 0.5, max_turn_rate = 0.5;
  Eigen::VectorXd max_control;                ///< per input, for `linear`
  std::optional<std::vector<Shape>> sensing;  ///< where its sensor works; absent: everywhere

  /// The limit on a linear model's input is the hardware's, and binds plan and feedback together.
  bool clipped = false;
  /// A differential drive's or a car's body, limits and noise, which stand in for those above. It has no
  /// linear `model`, and its `start` is a pose.
  std::optional<Wheeled> wheeled = std::nullopt;
  std::optional<double> goal_heading = std::nullopt;  ///< a wheeled robot's
  double heading_tolerance = 0.2;
};

/// A robot that we do not control, on a known plan. Past its last entries it stays as it is.
struct Traffic {
  std::string name;
  double radius = 0;
  std::vector<Vec3> positions;
  std::vector<Spread> spreads;
};

/// Robots within `range` of each other can measure their offset, with this noise per axis.
struct Cooperation {
  double range = 0, deviation = 0;
};

struct Problem {
  double dt = 0.2;
  double p_safe = 0.9;
  std::optional<double> p_mission;
  Workspace workspace;
  std::vector<Robot> robots;
  std::vector<Traffic> traffic;
  std::optional<Cooperation> cooperation;
};

}  // namespace ccmrmp
