// Validates the motions of a whole group for a belief tree.
#pragma once

#include <cstdint>
#include <deque>
#include <memory>
#include <span>
#include <vector>

#include "ccmrmp/search/validation/motion_validator.hpp"

namespace ccmrmp {

/// Which valid motions a tree accepts. It is relaxed as a search goes on without a plan.
enum class Tolerance : std::uint8_t {
  cautious,  ///< it also avoids the start zones of robots that have no path, and spends p_mission evenly
  clear,     ///< no conflict with the others' paths
  conflicting,
};

/// A joint motion is offered one member at a time, in order, so that a tree can draw again for one member
/// alone. Then it is concluded. A member is a place in the request's group.
class GroupValidator {
 public:
  /// `request` must outlive it.
  explicit GroupValidator(const Request& request);
  GroupValidator(const GroupValidator&) = delete;
  GroupValidator& operator=(const GroupValidator&) = delete;
  virtual ~GroupValidator() = default;

  /// Starts on a joint motion from `step`. If it `parks`, each member stays in its goal after its own part.
  void begin(int step, bool parks) {
    step_ = step;
    parks_ = parks;
  }
  /// False if this part cannot be in a good joint motion with the parts of the members before.
  virtual bool offer(int member, const Motion& motion, int belief) = 0;
  /// Whether the parts that were accepted last are good together.
  virtual bool conclude(std::span<const Motion> motions, const Deadline& deadline) = 0;
  /// All three steps, for motions from the start.
  bool validate_whole(std::span<const Motion> motions, bool parks, const Deadline& deadline);
  /// Of the joint motion just concluded.
  [[nodiscard]] const Validation& validation(int member) const { return validations_[member]; }
  /// The paths of whole motions that `validate_whole` has just accepted as parking; one may be null.
  virtual Paths paths(std::span<const Motion> motions) = 0;

  [[nodiscard]] virtual const Spread& spread(int member, int belief) const = 0;
  /// The memory that its beliefs take.
  [[nodiscard]] virtual std::size_t bytes() const = 0;

  [[nodiscard]] int members() const { return static_cast<int>(validators_.size()); }
  [[nodiscard]] const Agent& agent(int member) const { return validators_[member].agent(); }
  [[nodiscard]] const World& world() const { return *request_->world; }
  [[nodiscard]] MotionValidator& validator(int member) { return validators_[member]; }
  [[nodiscard]] Tolerance tolerance() const { return tolerance_; }
  void tolerate(Tolerance tolerance) { tolerance_ = tolerance; }

 protected:
  /// Stores the result for a member's part, and checks it beside the members before.
  bool accept(int member, const Validation& validation);
  /// Adds to each validation the risk that the member runs with all its teammates.
  bool share_risks();

  const Request* request_;
  std::deque<MotionValidator> validators_;
  std::vector<Validation> validations_;
  int step_ = 0;
  bool parks_ = false;

 private:
  std::vector<const BeliefSegment*> segments_;
  Tolerance tolerance_ = Tolerance::cautious;
};

/// For members that do not measure each other: the joint belief is block-diagonal (Theurkauf et al. 2024,
/// section III-A).
std::unique_ptr<GroupValidator> independent_validator(const Request& request);
/// For members under one Kalman filter. It chooses their links, and charges the chance of missing them.
std::unique_ptr<GroupValidator> linked_validator(const Request& request);

}  // namespace ccmrmp
