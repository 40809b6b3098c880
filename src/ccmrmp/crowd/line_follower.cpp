#include "ccmrmp/crowd/line_follower.hpp"

#include <algorithm>
#include <limits>

namespace ccmrmp {
namespace {

class LineFollower final : public Follower {
 public:
  LineFollower(const Dynamics& dynamics, std::span<const MoveSequence::Move> moves, double precision,
               double leeway, Motion& motion)
      : dynamics_(&dynamics),
        motion_(&motion),
        precision_(precision),
        leeway_(dynamics_->braking_steps() > 0 ? leeway : 0) {
    for (const MoveSequence::Move& move : moves) {
      const double length = (move.to - move.from).norm();
      if (length == 0) continue;
      const Vec3 direction = (move.to - move.from) / length;
      if (legs_.empty() || direction.dot(legs_.back().direction) < 1 - 1e-9) {
        const double begin = legs_.empty() ? 0 : legs_.back().end;
        legs_.push_back({move.from, direction, begin, begin});
      }
      legs_.back().end += length;
    }
  }

  [[nodiscard]] bool has_arrived() const override { return leg_ == legs_.size(); }
  /// The distance along the path that it has surely left behind, give or take the precision.
  [[nodiscard]] double progress() const override {
    return has_arrived() ? std::numeric_limits<double>::infinity() : progress_ + 3 * precision_;
  }

  void step(double limit) override {
    if (steps_++ < motion_->steps()) return;
    if (leeway_ > 0 && turn_left_ == 0) {
      const Leg& leg = legs_[leg_];
      const bool brakes_for_corner =
          leg_ + 1 < legs_.size() && leg.end - along(leg, *motion_) <= braking(*motion_) + leeway_;
      if (brakes_for_corner) turn_left_ = steps_to_turn_onto(leg_ + 1, limit);
      if (turn_left_ > 0) {
        ++leg_;
      } else if (!is_aligned(leg, *motion_) && braking(*motion_) == 0) {
        turn_left_ = steps_to_turn_onto(leg_, limit);
      }
    }
    const Leg& leg = legs_[leg_];
    steer(leg, std::clamp(limit, leg.begin, leg.end), turn_left_ > 0, *motion_);
    turn_left_ = std::max(0, turn_left_ - 1);
    if (distance_from(leg, *motion_) <= leeway_ + precision_)
      progress_ = std::max(progress_, std::clamp(along(leg, *motion_), leg.begin, leg.end));
    if (turn_left_ == 0 && leg.end - along(leg, *motion_) <= precision_ &&
        braking(*motion_) <= precision_ / 4) {
      progress_ = leg.end;
      ++leg_;
    }
  }

 private:
  struct Leg {
    Vec3 from, direction;
    double begin, end;  ///< distances along the path
    [[nodiscard]] Vec3 at(double distance) const { return from + (distance - begin) * direction; }
  };

  static double along(const Leg& leg, const Motion& motion) {
    return leg.begin + (motion.positions.back() - leg.from).dot(leg.direction);
  }
  static double distance_from(const Leg& leg, const Motion& motion) {
    return nearest_on_segment(leg.from - motion.positions.back(), leg.at(leg.end) - motion.positions.back())
        .norm();
  }
  [[nodiscard]] double braking(const Motion& motion) const {
    return (dynamics_->stopping_point(motion.last_state()) - motion.positions.back()).norm();
  }

  /// Toward the leg's end, which closes any gap to the leg; or along it, when the end is too near to steer
  /// at.
  [[nodiscard]] Vec3 course(const Leg& leg, const Motion& motion) const {
    const Vec3 offset = leg.at(leg.end) - motion.positions.back(),
               facing = dynamics_->facing(motion.last_state());
    if (leeway_ > 0 && offset.dot(leg.direction) > leeway_) return offset.normalized();
    return leeway_ > 0 && facing.dot(leg.direction) > 0.9 ? facing : leg.direction;
  }

  [[nodiscard]] bool is_aligned(const Leg& leg, const Motion& motion) const {
    const Vec3 facing = dynamics_->facing(motion.last_state());
    const Vec3 heading = facing.isZero() ? dynamics_->velocity(motion.last_state()) : facing;
    return heading.dot(course(leg, motion)) >= (1 - (leeway_ > 0 ? 1e-6 : 1e-12)) * heading.norm();
  }

  /// One step toward the distance `stop`. Unless `turning`, a unicycle faces its way before it drives.
  void steer(const Leg& leg, double stop, bool turning, Motion& motion) const {
    const Vec3 way = course(leg, motion);
    const double ahead = stop - along(leg, motion);
    if (dynamics_->facing(motion.last_state()).isZero()) {
      const Vec3 gap = (leg.at(along(leg, motion)) - motion.positions.back()) * (leg.end - stop) /
                       std::max(leg.end - along(leg, motion), precision_);
      dynamics_->drive({Maneuver::Kind::approach, 1, leeway_ > 0 ? Vec3(leg.at(stop) - gap) : leg.at(stop)},
                       motion);
    } else if (ahead <= precision_ || !(turning || is_aligned(leg, motion))) {
      dynamics_->drive({Maneuver::Kind::cruise, 1, way, 0}, motion);
    } else {
      dynamics_->drive({Maneuver::Kind::approach, 1,
                        motion.positions.back() + ahead / std::max(way.dot(leg.direction), 0.5) * way},
                       motion);
    }
  }

  /// Tries steering for a leg from now on. Returns the steps until it is on course, or 0 if it would stray
  /// too far or could not stop at the limit.
  int steps_to_turn_onto(std::size_t next, double limit) {
    constexpr int kLongestTurn = 200;
    const Leg &leg = legs_[next], &before = legs_[next > 0 ? next - 1 : 0];
    if (limit < std::min(leg.end, leg.begin + 2 * leeway_)) return 0;
    dynamics_->begin(motion_->last_state(), trial_);
    while (trial_.steps() < kLongestTurn) {
      steer(leg, leg.end, true, trial_);
      const double reached =
          along(leg, trial_) + braking(trial_) +
          dynamics_->velocity(trial_.last_state()).norm() * dynamics_->stride() / dynamics_->top_speed();
      if (std::min(distance_from(leg, trial_), distance_from(before, trial_)) > leeway_ ||
          (reached > limit && limit < leg.end))
        return 0;
      if (is_aligned(leg, trial_))
        return distance_from(leg, trial_) <= leeway_ &&
                       along(leg, trial_) + braking(trial_) <= leg.end + precision_
                   ? trial_.steps()
                   : 0;
    }
    return 0;
  }

  const Dynamics* dynamics_;
  Motion* motion_;
  double precision_, leeway_, progress_ = 0;
  int steps_ = 0;
  int turn_left_ = 0;  ///< steps of a turn that has been tried out
  Motion trial_;
  std::vector<Leg> legs_;
  std::size_t leg_ = 0;
};

}  // namespace

std::unique_ptr<Follower> follow_lines(const Dynamics& dynamics, std::span<const MoveSequence::Move> moves,
                                       double precision, double leeway, Motion& motion) {
  return std::make_unique<LineFollower>(dynamics, moves, precision, leeway, motion);
}

}  // namespace ccmrmp
