// The differential drive and the car, which differ only in how they turn. Their step is in
// belief/wheeled.hpp, and their noise, estimator and tracking law in tracking.hpp.
#include <limits>

#include "ccmrmp/belief/require.hpp"
#include "ccmrmp/models/controller.hpp"
#include "ccmrmp/models/dynamics.hpp"
#include "ccmrmp/models/rigid_body.hpp"
#include "ccmrmp/models/robot_model.hpp"
#include "ccmrmp/models/wheeled_plan.hpp"

namespace ccmrmp {
namespace {

constexpr std::size_t kMostCorners = 256;
/// Radians. In a larger heading, rounding would hide a turn or noise. A plan may add many turns to its
/// start's.
constexpr double kLargestHeading = 1e5, kLargestPlannedHeading = 1e6;

void require_heading(const char* name, double value) {
  require(std::abs(value) <= kLargestHeading, name, " is ", value, ", but must be within ±", kLargestHeading,
          " radians");
}

void require_rate_limit(const char* name, double value) {
  if (value != Wheeled::kUnlimited) require_positive(name, value);
}

void validate_body(const Wheeled& wheeled) {
  require_length("radius", wheeled.radius);
  if (wheeled.body.empty()) return;
  require(wheeled.radius == 0, "it has a body and a radius, but needs only one of them");
  require(wheeled.body.size() >= 3 && wheeled.body.size() <= kMostCorners, "body has ", wheeled.body.size(),
          " corners, but needs 3 to ", kMostCorners);
  for (const auto [x, y] : wheeled.body) require_point("a corner of the body", {x, y, 0}, 2);
  require(is_simple(wheeled.body),
          "body repeats a corner or crosses itself, but must be a simple polygon: list each corner once, in "
          "order");
}

class WheeledController final : public Controller {
 public:
  WheeledController(const Robot& robot, Trajectory path, double dt)
      : path_(std::move(path)), law_(*robot.wheeled, dt), tracker_(law_.start(start_pose(robot))) {
    law_.decide(tracker_, reference_ = reference_at(path_, 0));
  }

  [[nodiscard]] int readings() const override { return 3; }
  void advance(int step, const std::optional<Eigen::VectorXd>& measurement,
               std::optional<double> heading) override {
    require(!heading,
            "a wheeled robot's heading is the third number of its measurement, and not given apart");
    const Pose reading = measurement ? Pose{(*measurement)[0], (*measurement)[1], (*measurement)[2]} : Pose{};
    law_.observe(tracker_, reference_, measurement ? &reading : nullptr);
    law_.decide(tracker_, reference_ = reference_at(path_, step));
  }

  [[nodiscard]] Eigen::VectorXd command() const override {
    return Eigen::Vector2d(tracker_.command.speed, tracker_.command.turn);
  }
  [[nodiscard]] Eigen::VectorXd mean() const override {
    return Vec3(tracker_.estimate.x, tracker_.estimate.y, tracker_.estimate.heading);
  }
  [[nodiscard]] Eigen::MatrixXd covariance() const override { return Mat3::Map(tracker_.covariance.at[0]); }
  [[nodiscard]] double heading() const override { return tracker_.estimate.heading; }
  [[nodiscard]] Eigen::VectorXd admissible_state() const override { return mean(); }

 private:
  Trajectory path_;
  TrackingLaw law_;
  Tracker tracker_;
  Reference reference_;
};

class WheeledModel : public RobotModel {
 public:
  /// The keys that limit its second command, and how fast that changes.
  WheeledModel(const char* turn_limit, const char* turn_change_limit)
      : RobotModel({.has_heading = true}), turn_limit_(turn_limit), turn_change_limit_(turn_change_limit) {}

  void validate(const Robot& robot, const Problem& problem) const final {
    const std::string_view name = model_name(robot);
    require(robot.wheeled && !robot.model, "a ", name,
            " needs its `wheeled` parameters, and no linear model");
    require(problem.workspace.dim == 2, "a ", name, " needs a 2D workspace");
    require(!problem.cooperation, "a ", name, " cannot be in a cooperative team");
    require(!robot.sensing, "a ", name, " cannot have sensing regions");
    require(robot.start.size() == 3, "start has ", robot.start.size(), " numbers, but a pose has 3");
    require_heading("heading", robot.start[2]);
    require_heading("goal_heading", robot.goal_heading.value_or(0));
    require_positive("heading_tolerance", robot.heading_tolerance);
    const Wheeled& wheeled = *robot.wheeled;
    validate_body(wheeled);
    require_positive("max_speed", wheeled.max_speed);
    require_length("max_reverse", wheeled.max_reverse);
    require_rate_limit("max_accel", wheeled.max_accel);
    require(wheeled.slip >= 0 && wheeled.slip < 1, "slip is ", wheeled.slip,
            ", but must be 0 or more and below 1");
    require_length("start_std", wheeled.start_std);
    require_length("sensor_std", wheeled.sensor_std);
    require_length("heading_std", wheeled.heading_std);
    validate_turning(wheeled);
  }

  [[nodiscard]] std::string misfit(const Robot& robot, const Trajectory& path) const final {
    if (path.states.cols() != 3 || (path.controls.rows() > 0 && path.controls.cols() != 2)) {
      return message("has states of ", path.states.cols(), " and controls of ", path.controls.cols(),
                     " numbers, but its model has 3 and 2");
    }
    if (const double most = path.states.col(2).cwiseAbs().maxCoeff(); most > kLargestPlannedHeading) {
      return message("has a heading of size ", most, ", but the limit is ", kLargestPlannedHeading,
                     " radians");
    }
    return path.gain.size() == 0 ? "" : message("has a gain, but a ", model_name(robot), " takes none");
  }

  [[nodiscard]] std::vector<std::string> motion_faults(const Problem& problem, const Robot& robot,
                                                       const Trajectory& path) const final {
    std::vector<std::string> faults;
    for (const std::string& fault :
         {pose_fault(problem, robot, path), command_fault(*robot.wheeled, path, problem.dt)}) {
      if (!fault.empty()) faults.push_back(message("robot '", robot.name, "' ", fault));
    }
    return faults;
  }

  [[nodiscard]] std::unique_ptr<Controller> controller(const Robot& robot, Trajectory path, double dt,
                                                       double /*most_turn_rate*/) const final {
    return std::make_unique<WheeledController>(robot, std::move(path), dt);
  }

  [[nodiscard]] std::unique_ptr<Dynamics> steering(const Robot& robot, double /*dt*/, double /*scale*/,
                                                   double /*pace*/) const final {
    throw InvalidInput(message("robot '", robot.name, "' is a ", model_name(robot),
                               ", but the searches over Gaussian beliefs steer only linear models"));
  }

 private:
  static constexpr double kRelative = 1e-9;

  virtual void validate_turning(const Wheeled& wheeled) const = 0;

  static std::string pose_fault(const Problem& problem, const Robot& robot, const Trajectory& path) {
    constexpr double kRounding = 8 * std::numeric_limits<double>::epsilon();
    const Wheeled& wheeled = *robot.wheeled;
    const Vec3 &low = problem.workspace.low, &high = problem.workspace.high;
    const double size = wheeled.reach() + wheeled.max_speed * problem.dt;
    Pose expected = start_pose(robot);
    for (int step = 0; step < path.states.rows(); ++step) {
      const auto [pose, command] = reference_at(path, step);
      const double tolerance = kRelative * size + kRounding * std::max(std::abs(pose.x), std::abs(pose.y));
      const double offset = std::max(std::abs(pose.x - expected.x), std::abs(pose.y - expected.y));
      const double angle = std::abs(wrap_angle(pose.heading - expected.heading));
      if (!(offset <= tolerance && angle <= kRelative)) {
        return message(step == 0
                           ? "does not begin at its start"
                           : message("has a state at step ", step, " that does not follow from its control"),
                       ": the position is off by ", offset, " and the heading by ", angle);
      }
      const double outside =
          std::max({low.x() - pose.x, pose.x - high.x(), low.y() - pose.y, pose.y - high.y()});
      if (outside > tolerance) return message("leaves the workspace by ", outside, " at step ", step);
      expected = next_pose(wheeled, pose, command, problem.dt);
    }
    return {};
  }

  /// The commands before the first and after the last are zero.
  [[nodiscard]] std::string command_fault(const Wheeled& wheeled, const Trajectory& path, double dt) const {
    const auto [low, high, change] = wheeled.limits(dt);
    struct Rule {
      const char* name;
      double value, limit, scale, per;
    };
    Command last;
    for (int step = 0; step < path.states.rows(); ++step) {
      const Command now = reference_at(path, step).command;
      for (const Rule& rule :
           {Rule{"max_speed", now.speed, high.speed, high.speed, 1},
            Rule{"max_reverse", -now.speed, -low.speed, high.speed, 1},
            Rule{turn_limit_, std::abs(now.turn), high.turn, high.turn, 1},
            Rule{"max_accel", std::abs(now.speed - last.speed), change.speed, high.speed, dt},
            Rule{turn_change_limit_, std::abs(now.turn - last.turn), change.turn, high.turn, dt}}) {
        if (rule.value <= rule.limit + kRelative * rule.scale) continue;
        return message("exceeds ", rule.name, " ", rule.limit / rule.per, " by ",
                       (rule.value - rule.limit) / rule.per, " at step ", step);
      }
      last = now;
    }
    return {};
  }

  const char *turn_limit_, *turn_change_limit_;
};

class DifferentialDriveModel final : public WheeledModel {
 public:
  DifferentialDriveModel() : WheeledModel("max_turn_rate", "max_turn_accel") {}

 private:
  void validate_turning(const Wheeled& wheeled) const override {
    require(wheeled.wheelbase == 0, "wheelbase is ", wheeled.wheelbase, ", but only a car has one");
    require_positive("track", wheeled.track);
    require_positive("max_turn_rate", wheeled.max_turn_rate);
    require_rate_limit("max_turn_accel", wheeled.max_turn_accel);
  }
};

class CarModel final : public WheeledModel {
 public:
  CarModel() : WheeledModel("max_steer", "max_steer_rate") {}

 private:
  void validate_turning(const Wheeled& wheeled) const override {
    require_positive("wheelbase", wheeled.wheelbase);
    require_positive("max_steer", wheeled.max_steer);
    require_rate_limit("max_steer_rate", wheeled.max_steer_rate);
    require_length("steer_std", wheeled.steer_std);
    require(wheeled.max_steer + 7 * wheeled.steer_std < std::numbers::pi / 2, "max_steer is ",
            wheeled.max_steer, " and steer_std is ", wheeled.steer_std,
            ", but max_steer + 7 steer_std must be below π/2");
  }
};

}  // namespace

const RobotModel& differential_drive_model() {
  static const DifferentialDriveModel model;
  return model;
}

const RobotModel& car_model() {
  static const CarModel model;
  return model;
}

}  // namespace ccmrmp
