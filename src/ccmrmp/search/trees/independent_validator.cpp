#include "ccmrmp/search/trees/group_validator.hpp"

#include "ccmrmp/models/robot_model.hpp"

namespace ccmrmp {
namespace {

class IndependentValidator final : public GroupValidator {
 public:
  using GroupValidator::GroupValidator;

  bool offer(int member, const Motion& motion, int belief) override {
    MotionValidator& own = validator(member);
    const auto& way = motion.positions;
    // Such a robot's motion from a node is straight, so one sweep does; one from the start may be a whole
    // path.
    const Robot& robot = *own.agent().robot;
    const bool straight = model_of(robot).order == 1 && step_ > 0;
    if (straight && !world().obstacles.sweep_clear(way.front(), way.back(), robot.radius)) return false;
    return accept(member,
                  parks_ ? own.finish(way, step_, belief, straight) : own.move(way, step_, belief, straight));
  }

  bool conclude(std::span<const Motion> motions, const Deadline& /*deadline*/) override {
    if (parks_) {
      const int last = step_ + std::ranges::max_element(motions, {}, &Motion::steps)->steps();
      if (std::ranges::min(validations_, {}, &Validation::expiry).expiry < last) return false;
    }
    return share_risks();
  }

  Paths paths(std::span<const Motion> motions) override {
    Paths found;
    for (int member = 0; member < members(); ++member)
      found.push_back(validator(member).path(motions[member]));
    return found;
  }

  [[nodiscard]] const Spread& spread(int member, int belief) const override {
    return validators_[member].beliefs().spread(belief);
  }

  [[nodiscard]] std::size_t bytes() const override {
    std::size_t sum = 0;
    for (const MotionValidator& own : validators_) {
      sum += own.beliefs().size() * (sizeof(Spread) + sizeof(double) * own.agent().type->recursion.size());
    }
    return sum;
  }
};

}  // namespace

std::unique_ptr<GroupValidator> independent_validator(const Request& request) {
  return std::make_unique<IndependentValidator>(request);
}

}  // namespace ccmrmp
