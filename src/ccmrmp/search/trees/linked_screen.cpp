#include "ccmrmp/search/sweep.hpp"
#include "ccmrmp/search/trees/group_screen.hpp"
#include "ccmrmp/search/trees/joint_course.hpp"

namespace ccmrmp {
namespace {

/// A belief is the number of a joint covariance, the same for all members.
class LinkedScreen final : public GroupScreen {
 public:
  explicit LinkedScreen(const Assignment& assignment)
      : GroupScreen(assignment), course_(world(), assignment.group), before_(members()), now_(members()) {
    course_.begin(course_.start().data(), 0);
    keep_belief();
  }

  /// A member's risks depend on its teammates' motions, so only its nominal body can be judged yet.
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
    const int last = parks_ ? std::max(arrival, assignment_->ledger->horizon()) : arrival;
    course_.begin(&covariances_[belief_ * course_.covariance().size()], step_);
    place(motions);
    while (course_.step() < last) {
      if (!advance(motions) || (course_.step() % 16 == 0 && deadline.expired())) return false;
    }
    if (parks_ && !in_goals()) return false;
    expiry_ = parks_ ? hold(motions, deadline) : kNever;
    for (int member = 0; member < members(); ++member) {
      if (!accept(member, screen(member).meet(stretch(member, motions[member])))) return false;
    }
    if (!share_risks()) return false;
    if (!parks_) keep_belief();
    return true;
  }

  Paths paths(std::span<const Motion> motions) override {
    Paths found;
    for (int index = 0; index < members(); ++index) {
      const JointCourse::Member& member = course_.member(index);
      const Robot& robot = *member.agent->robot;
      Path& path = *found.emplace_back(std::make_shared<Path>());
      path.robot = member.agent->index;
      path.track = {robot.radius, motions[index].positions,
                    std::make_shared<const std::vector<Spread>>(member.spreads), member.loads, expiry_};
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
      now_[member] = held(motions[member].positions, course_.step() + ahead - step_);
    }
  }

  bool advance(std::span<const Motion> motions) {
    before_.swap(now_);
    place(motions, 1);
    return course_.advance(before_, now_);
  }

  [[nodiscard]] bool in_goals() const {
    for (int member = 0; member < members(); ++member) {
      if (!world().in_goal(agent(member), now_[member], course_.member(member).spreads.back())) return false;
    }
    return true;
  }

  /// Keeps the group parked for as long as other robots might need; returns the last step that is good.
  int hold(std::span<const Motion> motions, const Deadline& deadline) {
    constexpr int kLongestUnsettled = 200;
    if (members() == std::ssize(world().agents)) return course_.step();
    const int give_up = std::max(course_.step(), world().expected_horizon) + kLongestUnsettled;
    while (course_.step() < give_up && !deadline.expired()) {
      if (!advance(motions) || !in_goals()) {
        course_.retract();
        break;
      }
      if (course_.settled()) return kNever;
    }
    return course_.step();
  }

  const Stretch& stretch(int index, const Motion& motion) {
    const JointCourse::Member& member = course_.member(index);
    stretch_.radius = member.agent->robot->radius;
    stretch_.origin = step_;
    stretch_.parked = parks_;
    stretch_.positions = motion.positions;
    stretch_.loads = member.loads;
    stretch_.spreads.clear();
    for (const Spread& spread : member.spreads) stretch_.spreads.push_back(&spread);
    return stretch_;
  }

  void keep_belief() {
    const int belief = static_cast<int>(spreads_.size()) / members();
    covariances_.insert(covariances_.end(), course_.covariance().begin(), course_.covariance().end());
    for (int member = 0; member < members(); ++member) {
      spreads_.push_back(course_.member(member).spreads.back());
      verdicts_[member].belief = belief;
    }
  }

  JointCourse course_;
  std::vector<Vec3> before_, now_;
  Stretch stretch_;
  int belief_ = 0, expiry_ = kNever;
  std::vector<double> covariances_;
  std::vector<Spread> spreads_;
};

}  // namespace

std::unique_ptr<GroupScreen> linked_screen(const Assignment& assignment) {
  return std::make_unique<LinkedScreen>(assignment);
}

}  // namespace ccmrmp
