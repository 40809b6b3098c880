#include "ccmrmp/fleet/pilot.hpp"
#include "ccmrmp/fleet/tuning.hpp"
#include "ccmrmp/models/tracking.hpp"
#include "ccmrmp/wheeled/curve_follower.hpp"

namespace ccmrmp::fleet {
namespace {

class WheeledPilot final : public Pilot {
 public:
  WheeledPilot(const Wheeled& robot, const Agent& agent, double dt)
      : robot_(&robot),
        vehicle_(agent.vehicle),
        dt_(dt),
        law_(robot, dt),
        tracker_(law_.start(agent.start)),
        reference_{agent.start, {}},
        next_(reference_) {}

  double decide(std::span<const Move> moves, double progress, double limit) override {
    wheeled::CurveFollower follower(*vehicle_, dt_, reference_.pose, moves);
    follower.resume(progress, reference_.command);
    follower.step(limit);
    next_ = {follower.poses.back(), follower.commands.back()};
    law_.decide(tracker_, {reference_.pose, next_.command});
    return follower.progress();
  }

  bool observe(Reading reading, bool stalled) override {
    if (stalled) {
      allow_for_sliding();
      tracker_.command = reference_.command = {};
    } else {
      reference_ = next_;
      sliding_ = {tracker_.command.speed, robot_->turn_rate(tracker_.command)};
    }
    const Reference motion{tracker_.estimate, tracker_.command};
    Tracker predicted = tracker_;
    law_.observe(predicted, motion, nullptr);
    if (reading.empty()) {
      tracker_ = predicted;
      return false;
    }
    const Pose pose{reading[0], reading[1], wrap_angle(reading[2])};
    if (!is_outlier(predicted, pose)) {
      law_.observe(tracker_, motion, &pose);
      doubts_ = false;
      return true;
    }
    doubts_ = !doubts_;
    tracker_ = doubts_ ? predicted : Tracker{pose, reading_covariance(), tracker_.command};
    return !doubts_;
  }

  void reset_reference() override {
    const double speed = tracker_.command.speed;
    reference_ = {along_arc(tracker_.estimate, speed * std::abs(speed) / (2 * robot_->max_accel), 0), {}};
  }

  [[nodiscard]] std::vector<double> command() const override {
    return {tracker_.command.speed, tracker_.command.turn};
  }
  [[nodiscard]] Pose estimate() const override { return tracker_.estimate; }
  [[nodiscard]] Pose reference() const override { return reference_.pose; }
  [[nodiscard]] double uncertainty() const override {
    const auto& variance = tracker_.covariance.at;
    return std::sqrt(std::max(variance[0][0], variance[1][1])) +
           vehicle_->body.arm() * std::sqrt(variance[2][2]);
  }
  [[nodiscard]] bool is_at_rest() const override {
    return law_.stands(tracker_.command) && law_.stands(reference_.command);
  }
  [[nodiscard]] double look_ahead() const override {
    const Wheeled& limits = vehicle_->limits;
    const double speed = std::min(std::abs(reference_.command.speed) + limits.max_accel * dt_,
                                  std::max(limits.max_speed, limits.max_reverse));
    const auto room = [&](double rate, double change) {
      return 2 * rate * dt_ + kFleet.braking_room * rate * rate / (2 * change);
    };
    const bool spins = !limits.steers() && reference_.command.speed == 0;
    return std::max(room(speed, limits.max_accel),
                    spins ? vehicle_->size * room(vehicle_->spin.rate, vehicle_->spin.accel) : 0);
  }

  void archive(Archive& archive) override { archive(tracker_, reference_, next_, sliding_, doubts_); }

 private:
  /// A real stall begins at any moment of a step, and takes a little time.
  void allow_for_sliding() {
    const Vec2 way = wheeled::unit(tracker_.estimate.heading) * (sliding_.speed * dt_);
    auto& variance = tracker_.covariance.at;
    variance[0][0] += way.x * way.x;
    variance[1][1] += way.y * way.y;
    variance[1][0] = variance[0][1] += way.x * way.y;
    variance[2][2] += sliding_.turn * sliding_.turn * dt_ * dt_;
    sliding_ = {kFleet.sliding * sliding_.speed, kFleet.sliding * sliding_.turn};
  }

  [[nodiscard]] PoseMatrix reading_covariance() const {
    const double place = robot_->sensor_std * robot_->sensor_std;
    return {{{place, 0, 0}, {0, place, 0}, {0, 0, robot_->heading_std * robot_->heading_std}}};
  }

  [[nodiscard]] bool is_outlier(const Tracker& predicted, const Pose& reading) const {
    const Pose& expected = predicted.estimate;
    const std::array errors{reading.x - expected.x, reading.y - expected.y,
                            wrap_angle(reading.heading - expected.heading)};
    const PoseMatrix noise = reading_covariance();
    for (int i = 0; i < 3; ++i) {
      const double least = kFleet.least_outlier * vehicle_->tube / (i < 2 ? 1 : vehicle_->body.reach());
      const double deviation = std::sqrt(predicted.covariance.at[i][i] + noise.at[i][i]);
      if (std::abs(errors.at(i)) > std::max(kFleet.outlier * deviation, least)) return true;
    }
    return false;
  }

  const Wheeled* robot_;
  const Vehicle* vehicle_;
  double dt_;
  TrackingLaw law_;
  Tracker tracker_;
  Reference reference_, next_;  ///< each a pose, and the command that led to it
  Command sliding_;             ///< the speed and turn rate that a stall may not yet have ended
  bool doubts_ = false;         ///< the last reading was an outlier, and was ignored
};

}  // namespace

std::unique_ptr<Pilot> wheeled_pilot(const wheeled::World& world, int robot) {
  return std::make_unique<WheeledPilot>(*world.problem.robots[robot].wheeled, world.agents[robot],
                                        world.problem.dt);
}

}  // namespace ccmrmp::fleet
