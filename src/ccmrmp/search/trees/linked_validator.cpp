#include "ccmrmp/search/trees/group_validator.hpp"
#include "ccmrmp/search/trees/joint_belief.hpp"
#include "ccmrmp/search/validation/sweep.hpp"

namespace ccmrmp {
namespace {

/// A belief is the number of a joint covariance, the same for all members.
class LinkedValidator final : public GroupValidator {
 public:
  explicit LinkedValidator(const Request& request)
      : GroupValidator(request), joint_(world(), request.group), before_(members()), now_(members()) {
    joint_.begin(joint_.start().data(), 0);
    keep_belief();
  }

  /// A member's risks depend on its teammates' motions, so only its nominal body can be validated yet.
  bool offer(int member, const Motion& motion, int belief) override {
    belief_ = belief;
    for (int i = 1; i <= motion.steps(); ++i) {
      const Vec3 &from = motion.positions[i - 1], &to = motion.positions[i];
      if (from != to && !can_sweep(world(), *agent(member).robot, from, to)) return false;
    }
    return step_ + motion.steps() < kMaxSteps;
  }

  bool conclude(std::span<const Motion> motions, const Deadline& deadline) override {
    const int arrival = step_ + std::ranges::max_element(motions, {}, &Motion::steps)->steps();
    const int last = parks_ ? std::max(arrival, request_->reservations->horizon()) : arrival;
    joint_.begin(&covariances_[belief_ * joint_.covariance().size()], step_);
    place(motions);
    while (joint_.step() < last) {
      if (!advance(motions) || (joint_.step() % 16 == 0 && deadline.expired())) return false;
    }
    if (parks_ && !in_goals()) return false;
    expiry_ = parks_ ? hold(motions, deadline) : kNever;
    for (int member = 0; member < members(); ++member) {
      if (!accept(member, validator(member).meet(segment(member, motions[member])))) return false;
    }
    if (!share_risks()) return false;
    if (!parks_) keep_belief();
    return true;
  }

  Paths paths(std::span<const Motion> motions) override {
    Paths found;
    for (int index = 0; index < members(); ++index) {
      const JointBelief::Member& member = joint_.member(index);
      const Robot& robot = *member.agent->robot;
      Path& path = *found.emplace_back(std::make_shared<Path>());
      path.robot = member.agent->index;
      path.track = {robot.radius, motions[index].positions,
                    std::make_shared<const std::vector<Spread>>(member.spreads), member.step_risks, expiry_};
      path.trajectory = member.agent->dynamics().trajectory(robot, motions[index]);
      path.trajectory.fixes = member.fixes;
      path.links = member.links;
      path.cost = motions[index].steps() * world().problem.dt;
    }
    return found;
  }

  [[nodiscard]] const Spread& spread(int member, int belief) const override {
    return spreads_[static_cast<std::size_t>(belief) * members() + member];
  }
  [[nodiscard]] std::size_t bytes() const override {
    return covariances_.size() * sizeof(double) + spreads_.size() * sizeof(Spread);
  }

 private:
  void place(std::span<const Motion> motions, int ahead = 0) {
    for (int member = 0; member < members(); ++member) {
      now_[member] = held(motions[member].positions, joint_.step() + ahead - step_);
    }
  }

  bool advance(std::span<const Motion> motions) {
    before_.swap(now_);
    place(motions, 1);
    return joint_.advance(before_, now_);
  }

  [[nodiscard]] bool in_goals() const {
    for (int member = 0; member < members(); ++member) {
      if (!world().in_goal(agent(member), now_[member], joint_.member(member).spreads.back())) return false;
    }
    return true;
  }

  /// Keeps the group parked for as long as other robots might need; returns the last step that is good.
  int hold(std::span<const Motion> motions, const Deadline& deadline) {
    constexpr int kLongestUnsettled = 200;
    if (members() == std::ssize(world().agents)) return joint_.step();
    const int give_up = std::max(joint_.step(), world().expected_horizon) + kLongestUnsettled;
    while (joint_.step() < give_up && !deadline.expired()) {
      if (!advance(motions) || !in_goals()) {
        joint_.retract();
        break;
      }
      if (joint_.settled()) return kNever;
    }
    return joint_.step();
  }

  const BeliefSegment& segment(int index, const Motion& motion) {
    const JointBelief::Member& member = joint_.member(index);
    segment_.radius = member.agent->robot->radius;
    segment_.origin = step_;
    segment_.parked = parks_;
    segment_.positions = motion.positions;
    segment_.step_risks = member.step_risks;
    segment_.spreads.clear();
    for (const Spread& spread : member.spreads) segment_.spreads.push_back(&spread);
    return segment_;
  }

  void keep_belief() {
    const int belief = static_cast<int>(spreads_.size()) / members();
    covariances_.insert(covariances_.end(), joint_.covariance().begin(), joint_.covariance().end());
    for (int member = 0; member < members(); ++member) {
      spreads_.push_back(joint_.member(member).spreads.back());
      validations_[member].belief = belief;
    }
  }

  JointBelief joint_;
  std::vector<Vec3> before_, now_;
  BeliefSegment segment_;
  int belief_ = 0, expiry_ = kNever;
  std::vector<double> covariances_;
  std::vector<Spread> spreads_;
};

}  // namespace

std::unique_ptr<GroupValidator> linked_validator(const Request& request) {
  return std::make_unique<LinkedValidator>(request);
}

}  // namespace ccmrmp
