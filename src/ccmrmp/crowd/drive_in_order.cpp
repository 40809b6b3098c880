#include "ccmrmp/crowd/drive_in_order.hpp"

#include <algorithm>
#include <limits>
#include <numeric>

namespace ccmrmp {
namespace {

/// Steers one robot along the straight legs of its path.
class PathFollower {
 public:
  PathFollower(const Agent& agent, std::span<const MoveSequence::Move> moves, double precision,
               Motion& motion)
      : dynamics_(&agent.dynamics()), motion_(&motion), precision_(precision) {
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

  [[nodiscard]] bool has_arrived() const { return leg_ == legs_.size(); }
  /// The distance along the path that it has surely left behind, give or take the precision.
  [[nodiscard]] double progress() const {
    return has_arrived() ? std::numeric_limits<double>::infinity() : progress_ + 3 * precision_;
  }

  /// Takes one step, such that it can still stop at the distance `limit` along the path.
  void step(double limit) {
    const Leg& leg = legs_[leg_];
    const double stop = std::clamp(limit, leg.begin, leg.end);
    const Vec3 facing = dynamics_->facing(motion_->last_state());
    if (!facing.isZero() && (facing.dot(leg.direction) < 1 - 1e-12 || stop - along(leg) <= precision_)) {
      dynamics_->drive({Maneuver::Kind::cruise, 1, leg.direction, 0}, *motion_);
    } else {
      const Vec3 aim = facing.isZero()
                           ? leg.at(stop)
                           : Vec3(motion_->positions.back() + (stop - along(leg)) * leg.direction);
      dynamics_->drive({Maneuver::Kind::approach, 1, aim}, *motion_);
    }
    progress_ = std::max(progress_, std::min(along(leg), leg.end));
    const double braking =
        (dynamics_->stopping_point(motion_->last_state()) - motion_->positions.back()).norm();
    if (leg.end - along(leg) <= precision_ && braking <= precision_ / 4) ++leg_;
  }

 private:
  struct Leg {
    Vec3 from, direction;
    double begin, end;  ///< distances along the path
    [[nodiscard]] Vec3 at(double distance) const { return from + (distance - begin) * direction; }
  };

  [[nodiscard]] double along(const Leg& leg) const {
    return leg.begin + (motion_->positions.back() - leg.from).dot(leg.direction);
  }

  const Dynamics* dynamics_;
  Motion* motion_;
  double precision_, progress_ = 0;
  std::vector<Leg> legs_;
  std::size_t leg_ = 0;
};

}  // namespace

void drive_in_order(const World& world, const MoveSequence& sequence,
                    const std::vector<std::vector<Precedence>>& precedences, std::vector<Motion>& motions,
                    const Deadline& deadline) {
  const double precision = 2e-4 * sequence.instance().roadmap().frame().pitch;
  std::vector<PathFollower> followers;
  std::vector<int> under_way;
  for (const Agent& agent : world.agents) {
    if (!followers.emplace_back(agent, sequence.moves(agent.index), precision, motions[agent.index])
             .has_arrived())
      under_way.push_back(agent.index);
  }
  std::vector<std::size_t> met(followers.size());
  std::vector<double> limits(followers.size());
  for (int step = 0; !under_way.empty(); ++step) {
    if (step >= kMaxSteps - 1000)
      throw OffRoadmap(under_way[0], "would need more steps than a plan may have");
    if (step % 16 == 0 && deadline.expired()) throw OutOfTime();
    const auto is_met = [&](const Precedence& wait) {
      return (wait.robot == Precedence::kTraffic ? step : followers[wait.robot].progress()) >= wait.until;
    };
    for (const int robot : under_way) {
      const std::vector<Precedence>& waits = precedences[robot];
      while (met[robot] < waits.size() && is_met(waits[met[robot]])) ++met[robot];
      limits[robot] =
          met[robot] < waits.size() ? waits[met[robot]].at : std::numeric_limits<double>::infinity();
    }
    std::erase_if(under_way, [&](int robot) {
      if (motions[robot].steps() == step) followers[robot].step(limits[robot]);
      if (!followers[robot].has_arrived()) return false;
      if (world.agents[robot].dynamics().arrive(sequence.moves(robot).back().to, 10 * precision,
                                                motions[robot]))
        return true;
      throw OffRoadmap(robot, "cannot be steered to rest in its goal");
    });
  }
}

}  // namespace ccmrmp
