// Judges the motions of a whole group for a belief tree.
#pragma once

#include <cstdint>
#include <deque>
#include <memory>
#include <span>
#include <vector>

#include "ccmrmp/search/screen.hpp"

namespace ccmrmp {

/// What a tree puts up with in a valid motion. It rises as a search goes on without a plan.
enum class Tolerance : std::uint8_t {
  courteous,  ///< it also spares the starts of robots that have no path, and spends p_mission evenly
  clear,      ///< no clash with the others' paths
  clashing,
};

/// A joint motion is offered one member at a time, in order, so that a tree can draw again for one member
/// alone. Then it is concluded. A member is a place in the assignment's group.
class GroupScreen {
 public:
  /// `assignment` must outlive it.
  explicit GroupScreen(const Assignment& assignment);
  GroupScreen(const GroupScreen&) = delete;
  GroupScreen& operator=(const GroupScreen&) = delete;
  virtual ~GroupScreen() = default;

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
  bool judge_whole(std::span<const Motion> motions, bool parks, const Deadline& deadline);
  /// Of the joint motion just concluded.
  [[nodiscard]] const Verdict& verdict(int member) const { return verdicts_[member]; }
  /// The paths of whole motions that `judge_whole` has just accepted as parking; one may be null.
  virtual Paths paths(std::span<const Motion> motions) = 0;

  [[nodiscard]] virtual const Spread& spread(int member, int belief) const = 0;
  /// The memory that its beliefs take.
  [[nodiscard]] virtual std::size_t bytes() const = 0;

  [[nodiscard]] int members() const { return static_cast<int>(screens_.size()); }
  [[nodiscard]] const Agent& agent(int member) const { return screens_[member].agent(); }
  [[nodiscard]] const World& world() const { return *assignment_->world; }
  [[nodiscard]] Screen& screen(int member) { return screens_[member]; }
  [[nodiscard]] Tolerance tolerance() const { return tolerance_; }
  void tolerate(Tolerance tolerance) { tolerance_ = tolerance; }

 protected:
  /// Keeps the screen's verdict on a member's part, and checks it beside the members before.
  bool accept(int member, const Verdict& verdict);
  /// Adds to each verdict the risk that the member runs with all its teammates.
  bool share_risks();

  const Assignment* assignment_;
  std::deque<Screen> screens_;
  std::vector<Verdict> verdicts_;
  int step_ = 0;
  bool parks_ = false;

 private:
  std::vector<const Stretch*> stretches_;
  Tolerance tolerance_ = Tolerance::courteous;
};

/// For members that do not measure each other: the joint belief is block-diagonal (Theurkauf et al. 2024,
/// section III-A).
std::unique_ptr<GroupScreen> independent_screen(const Assignment& assignment);
/// For members under one Kalman filter. It chooses their links, and charges the chance of missing them.
std::unique_ptr<GroupScreen> linked_screen(const Assignment& assignment);

}  // namespace ccmrmp
