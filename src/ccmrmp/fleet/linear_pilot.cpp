#include "ccmrmp/fleet/joint_filter.hpp"
#include "ccmrmp/fleet/pilot.hpp"
#include "ccmrmp/fleet/tuning.hpp"
#include "ccmrmp/models/dynamics.hpp"
#include "ccmrmp/models/robot_model.hpp"

namespace ccmrmp::fleet {
namespace {

/// Drives along straight lines, and stops between them.
class LinearPilot final : public Pilot {
 public:
  LinearPilot(const wheeled::World& world, int robot)
      : planned_(world.holonomic.at(robot).robot),
        dynamics_(world.holonomic.at(robot).dynamics),
        tube_(world.agents[robot].tube),
        precision_(0.005 * tube_),
        filter_(world.problem, {&robot, 1}),
        state_(dynamics_->start(planned_)),
        next_(state_),
        input_(Eigen::VectorXd::Zero(planned_.model->inputs())) {
    const Robot& real = world.problem.robots[robot];
    if (real.clipped) limits_ = model_of(real).input_limits(real);
  }

  double decide(std::span<const Move> moves, double progress, double limit) override {
    Motion motion;
    dynamics_->begin(state_.data(), motion);
    const std::optional<Line> line = line_at(moves, progress);
    const double stop = line ? std::min(limit, line->end) : 0;
    if (line && stop > progress) {
      const Vec2 aim = line->from + line->direction * (stop - line->begin);
      dynamics_->drive({Maneuver::Kind::approach, 1, Vec3(aim.x, aim.y, 0)}, motion);
    } else {
      dynamics_->stand(1, motion);
    }
    next_.assign(motion.last_state(), motion.last_state() + state_.size());
    const Eigen::VectorXd error =
        filter_.mean(0) - Eigen::Map<const Eigen::VectorXd>(state_.data(), planned_.model->states());
    input_ = Eigen::Map<const Eigen::VectorXd>(motion.controls.data(), input_.size());
    input_ -= planned_.model->gain.lazyProduct(error);
    if (limits_.size() > 0) input_ = input_.cwiseMax(-limits_).cwiseMin(limits_);
    if (!line) return progress;
    const double along = line->begin + (Vec2{next_[0], next_[1]} - line->from).dot(line->direction);
    if (along >= line->end - precision_ && braking(next_) <= precision_) return line->end;
    return std::max(progress, std::min(along, line->end - 2 * precision_));
  }

  bool observe(Reading reading, bool stalled) override {
    if (stalled) {
      filter_.set_at_rest(0);
      filter_.inflate(0, 2, sliding_ * sliding_);
      sliding_ *= kFleet.sliding;
      input_.setZero();
      rest_at(dynamics_->position(state_.data()));
    } else {
      sliding_ = std::hypot(next_[0] - state_[0], next_[1] - state_[1]);
      state_ = next_;
    }
    filter_.predict(0, input_);
    if (reading.empty()) return false;
    const auto is_outlier = [&] {
      return filter_.is_outlier(0, reading, kFleet.outlier, kFleet.least_outlier * tube_);
    };
    doubts_ = !doubts_ && is_outlier();
    if (doubts_) return false;
    // After two outliers it is the estimate that is wrong, so the filter is made to forget it.
    constexpr int kMostRounds = 12;
    for (int round = 1; round <= kMostRounds && is_outlier(); ++round)
      filter_.inflate(0, planned_.model->states(), tube_ * tube_ * std::pow(100.0, round));
    filter_.correct(0, reading);
    return true;
  }

  void reset_reference() override {
    planned_.start = filter_.mean(0);
    rest_at(dynamics_->stopping_point(dynamics_->start(planned_).data()));
  }

  [[nodiscard]] std::vector<double> command() const override { return {input_.begin(), input_.end()}; }
  [[nodiscard]] Pose estimate() const override {
    const Eigen::VectorXd mean = filter_.mean(0);
    return {mean[0], mean[1], 0};
  }
  [[nodiscard]] Pose reference() const override { return {state_[0], state_[1], 0}; }
  [[nodiscard]] double uncertainty() const override { return std::sqrt(filter_.variance(0, 0, 2) / 2); }
  [[nodiscard]] bool is_at_rest() const override { return braking(state_) <= precision_; }
  [[nodiscard]] double look_ahead() const override {
    return 3 * dynamics_->stride() + kFleet.braking_room * braking(state_);
  }

  void archive(Archive& archive) override {
    filter_.archive(archive);
    archive(state_, next_, sliding_, doubts_);
    archive.fixed(std::span(input_.data(), input_.size()));
  }

 private:
  struct Line {
    Vec2 from, direction;
    double begin, end;  ///< of the progress
  };

  /// The moves in one direction that the reference is on, or is about to begin.
  [[nodiscard]] std::optional<Line> line_at(std::span<const Move> moves, double progress) const {
    std::optional<Line> line;
    double end = 0;
    for (const Move& move : moves) {
      const double length = std::abs(move.segment.length);
      end += length;
      if (length == 0 || end <= progress + precision_ / 2) continue;
      const Vec2 direction = wheeled::unit(move.from.heading) * (move.segment.length / length);
      if (!line) line = {position(move.from), direction, end - length, end};
      if (direction.dot(line->direction) < 1 - 1e-9) break;
      line->end = end;
    }
    return line;
  }

  [[nodiscard]] double braking(const std::vector<double>& state) const {
    return (dynamics_->stopping_point(state.data()) - dynamics_->position(state.data())).norm();
  }

  void rest_at(const Vec3& place) {
    planned_.start.setZero();
    planned_.start.head<2>() = place.head<2>();
    state_ = dynamics_->start(planned_);
  }

  Robot planned_;  ///< with the planning limits and their gain; its start is scratch space
  std::shared_ptr<const Dynamics> dynamics_;
  double tube_, precision_;
  JointFilter filter_;
  std::vector<double> state_, next_;  ///< of the reference, as Dynamics has them
  Eigen::VectorXd input_, limits_;    ///< there are no limits unless it is clipped
  double sliding_ = 0;                ///< the way in a step that a stall may not yet have ended
  bool doubts_ = false;               ///< the last reading was an outlier, and was ignored
};

}  // namespace

std::unique_ptr<Pilot> linear_pilot(const wheeled::World& world, int robot) {
  return std::make_unique<LinearPilot>(world, robot);
}

}  // namespace ccmrmp::fleet
