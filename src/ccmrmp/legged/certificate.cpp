#include "ccmrmp/legged/certificate.hpp"

#include <algorithm>
#include <utility>

#include "ccmrmp/base/invalid_input.hpp"

namespace ccmrmp::legged {
namespace {

constexpr double kRounding = 1e-9;  ///< of durations, forces and speeds
constexpr std::size_t kMostFaults = 100;

/// The rule that is broken, or null.
using Violation = const char*;

template <class Vector>
bool same(const Vector& a, const Vector& b) {
  return (a - b).norm() <= kTolerance;
}
bool same(const State& a, const State& b) { return same(a.p, b.p) && same(a.v, b.v); }
bool within(double value, double low, double high) {
  return value >= low - kRounding && value <= high + kRounding;
}

Violation unplayable(std::span<const Primitive> primitives) {
  if (primitives.empty()) return "has no primitive";
  double total = 0;
  for (const auto& [phase, duration, from, to, force] : primitives) {
    if (!(from.p + from.v + to.p + to.v + force).allFinite()) return "has a primitive that is not finite";
    if (!(duration >= 0)) return "has a primitive whose duration is not 0 or more";
    total += duration;
  }
  return total <= (kMaxSteps + 0.5) * kStep ? nullptr : "takes more than 200,000 steps";
}

Violation broken_walk(const BodyModel& model, const Primitive& walk) {
  if (!walk.force.isZero(0)) return "has a leap's force in a walk";
  if (!same(walk.from, model.following(walk.from)) || !same(walk.to, model.following(walk.to))) {
    return "does not follow the ground while walking";
  }
  if (walk.duration == 0 && !walk.stands()) return "moves in no time";
  if (!(walk.duration >= nominal_duration(model.body, walk.from, walk.to) - kRounding)) {
    return "walks in less than the nominal time";
  }
  return slips(model.body, walk) ? "slips while walking" : nullptr;
}

Violation broken_stance(const BodyModel& model, const Primitive& stance) {
  const Vec3& force = stance.force;
  if (!within(stance.duration, kMinStance, kMaxStance)) return "has a stance outside 0.12 to 0.25 s";
  if (!(force.z() >= 1 - kRounding)) return "pushes with less than its weight";
  if (!(force.norm() <= model.body.peak_force + kRounding)) return "pushes harder than peak_force";
  if (!(force.head<2>().norm() <= model.body.friction * force.z() + kRounding)) return "slips in a leap";
  const double crouch = model.following(stance.from).v.z() - stance.from.v.z();
  if (stance.phase == Phase::take_off && !within(crouch, kMinCrouch, kMaxCrouch)) {
    return "does not crouch at 1 to 2 m/s";
  }
  return nullptr;
}

Violation broken_flight(const Primitive& flight) {
  if (!flight.force.isZero(0)) return "is not ballistic in flight";
  return flight.to.v.z() <= 0 ? nullptr : "ends its flight on the way up";
}

Violation broken_primitive(const BodyModel& model, const Primitive& primitive) {
  if (primitive.phase == Phase::walk) return broken_walk(model, primitive);
  const bool flies = primitive.phase == Phase::flight;
  if (const Violation rule = flies ? broken_flight(primitive) : broken_stance(model, primitive)) return rule;
  if (!same(Curve(primitive, model.body.gravity).state(primitive.duration), primitive.to)) {
    return "does not end a phase where its force takes it";
  }
  const double miss = model.clearance(primitive.to) - final_clearance(model.body, primitive.phase);
  return std::abs(miss) <= kTolerance ? nullptr : "ends a phase of a leap at the wrong height";
}

/// Before and after a leap the vertical speed jumps, by design. Nothing else does.
Violation broken_joint(const Primitive& last, const Primitive& next) {
  const bool in_leap = last.phase == Phase::take_off || last.phase == Phase::flight;
  const bool ordered = in_leap ? static_cast<int>(next.phase) == static_cast<int>(last.phase) + 1
                               : next.phase == Phase::walk || next.phase == Phase::take_off;
  if (!ordered) return "has its phases out of order";
  const bool joined = in_leap
                          ? same(last.to, next.from)
                          : same(last.to.p, next.from.p) && same(last.to.velocity(), next.from.velocity());
  return joined ? nullptr : "does not begin a primitive where the last one ended";
}

/// The ends of a primitive need not fall on steps, and one that does has a heading of its own.
Violation broken_ends(const BodyModel& model, const Primitive& primitive) {
  if (primitive.stands()) return nullptr;
  const Motion motion(model, primitive);
  for (const double t : {0.0, primitive.duration}) {
    if (const Fault fault = check(model, motion.pose(t)); fault != Fault::none) return describe(fault);
  }
  return nullptr;
}

class Replay {
 public:
  explicit Replay(const Problem& problem) : problem_(problem), ground_(problem.terrain) {}

  void robot(const Quadruped& robot, std::span<const Primitive> primitives) {
    Trajectory& trajectory = certificate_.trajectories.emplace_back();
    double& stride = strides_.emplace_back(0);
    if (const Violation rule = unplayable(primitives)) return fault("robot '", robot.name, "' ", rule);
    const BodyModel model{ground_, robot.body};
    check_primitives(robot, model, primitives);
    trajectory = sample(model, primitives, robot.heading);
    if (robot.heading) check_turning(robot, heading_of(*robot.heading), trajectory.poses);
    Fault last = Fault::none;
    for (std::size_t step = 0; step < trajectory.poses.size(); ++step) {
      const Pose& pose = trajectory.poses[step];
      const Fault now = check(model, pose);
      if (now != Fault::none && now != last)
        fault("robot '", robot.name, "' ", describe(now), " at step ", step);
      last = now;
      certificate_.min_clearance = std::min(certificate_.min_clearance, belly_clearance(model, pose));
      certificate_.max_speed = std::max(certificate_.max_speed, pose.state.velocity().norm());
      if (step > 0)
        stride = std::max(stride, (pose.state.place() - trajectory.poses[step - 1].state.place()).norm());
    }
  }

  /// At every step and on the straight lines between steps. Robots that have arrived stand still.
  void pair(int i, int j) {
    const auto &a = certificate_.trajectories[i].poses, &b = certificate_.trajectories[j].poses;
    if (a.empty() || b.empty()) return;
    const auto offset = [&](std::size_t step) {
      const Vec3 between = a[std::min(step, a.size() - 1)].state.p - b[std::min(step, b.size() - 1)].state.p;
      return Vec3(between.x(), between.y(), 0);
    };
    double& least = certificate_.min_separation;
    bool reported = false;
    for (std::size_t step = 0, end = std::max(a.size(), b.size()); step < end; ++step) {
      const double distance = std::sqrt(closest_approach_squared(offset(step), offset(step + 1)));
      least = std::min(least, distance);
      if (!(distance >= problem_.separation - kTolerance) && !std::exchange(reported, true)) {
        fault("robots '", problem_.robots[i].name, "' and '", problem_.robots[j].name,
              "' come closer than the separation at step ", step);
      }
      // So many steps cannot bring them near enough to matter.
      const double spare = (distance - std::max(least, problem_.separation)) / (strides_[i] + strides_[j]);
      if (spare >= 1) step += static_cast<std::size_t>(std::min<double>(spare, end));
    }
  }

  template <class... Parts>
  void fault(const Parts&... parts) {
    if (certificate_.faults.size() < kMostFaults) certificate_.faults.push_back(message(parts...));
  }

  Certificate finish() { return std::move(certificate_); }

 private:
  void check_turning(const Quadruped& robot, const Vec2& heading, const std::vector<Pose>& poses) {
    constexpr double kAngleRounding = 1e-7;
    if (!(std::abs(angle_between(heading, poses[0].heading)) <= kAngleRounding))
      fault("robot '", robot.name, "' does not begin with its heading");
    for (std::size_t step = 1; step < poses.size(); ++step) {
      const double angle = std::abs(angle_between(poses[step - 1].heading, poses[step].heading));
      if (!(angle <= robot.body.max_turn_rate * kStep + kAngleRounding))
        return fault("robot '", robot.name, "' turns faster than max_turn_rate at step ", step);
    }
  }

  void check_primitives(const Quadruped& robot, const BodyModel& model,
                        std::span<const Primitive> primitives) {
    const State rest{{robot.start.x(), robot.start.y(), primitives.front().from.p.z()}};
    const Primitive before{Phase::walk, 0, rest, rest};
    TimeGrid grid;
    for (std::size_t i = 0; i < primitives.size(); ++i) {
      const Primitive& primitive = primitives[i];
      Violation joint = broken_joint(i == 0 ? before : primitives[i - 1], primitive);
      if (joint != nullptr && i == 0) joint = "does not begin at rest at its start";
      for (const Violation rule :
           {joint, broken_primitive(model, primitive), broken_ends(model, primitive)}) {
        if (rule != nullptr) fault("robot '", robot.name, "' ", rule, " (primitive ", i, ")");
      }
      grid.pass(primitive.duration);
    }
    const Primitive& last = primitives.back();
    if (!grid.on_a_step()) fault("robot '", robot.name, "' does not end on a step");
    if (last.phase != Phase::walk || !last.to.at_rest())
      fault("robot '", robot.name, "' does not end at rest");
    if (!((last.to.place() - robot.goal).norm() <= robot.goal_radius + kRounding)) {
      fault("robot '", robot.name, "' does not end in its goal");
    }
  }

  const Problem& problem_;
  Ground ground_;
  Certificate certificate_;
  std::vector<double> strides_;  ///< each robot's longest step
};

}  // namespace

Certificate certify(const Problem& problem, const std::vector<std::vector<Primitive>>& primitives,
                    const Deadline& deadline) {
  if (primitives.size() != problem.robots.size()) {
    throw InvalidInput(
        message("the plan has ", primitives.size(), " robots, but the problem has ", problem.robots.size()));
  }
  Replay replay(problem);
  for (int j = 0; j < std::ssize(primitives); ++j) {
    if (deadline.interrupted()) {
      replay.fault("the replay was cancelled");
      break;
    }
    replay.robot(problem.robots[j], primitives[j]);
    for (int i = 0; i < j; ++i) replay.pair(i, j);
  }
  return replay.finish();
}

}  // namespace ccmrmp::legged
