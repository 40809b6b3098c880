#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "ccmrmp/crowd/attempts.hpp"
#include "ccmrmp/crowd/tick_paths.hpp"
#include "ccmrmp/search/setup/world.hpp"

namespace ccmrmp {

/// Plans a whole team on a roadmap with LaCAM, and turns the result into motion. Every robot's sensor must
/// work everywhere. For use by one thread at a time.
class Crowd : public CrowdAttempts {
 public:
  /// Borrows its arguments.
  Crowd(const World& world, ThreadPool& pool, const Deadline& deadline);
  ~Crowd();

  /// Makes one more attempt, bounded in work. Later ones search longer, and on other roadmaps. Says if it has
  /// a plan.
  bool attempt();

  /// Hands over the plan, which is not yet certified.
  Plan take_plan();
  /// Whether the robots of the plan move in step. Otherwise there are `motions`.
  [[nodiscard]] bool is_synchronous() const;
  [[nodiscard]] const std::vector<Motion>& motions() const { return motions_; }
  /// Betters the plan until the deadline. Returns the number of improvements.
  int improve();

 private:
  struct Layout;

  void classify();
  void brake();
  void index_parked_traffic();
  [[nodiscard]] std::unique_ptr<Layout> lay_out(int level) const;
  int restart(double until);
  void drive();
  std::optional<int> find_unsafe();
  int improve_synchronous();
  int improve_sequential();

  const World* world_;
  ThreadPool* pool_;
  const Deadline* deadline_;
  std::optional<SizeClasses> sizes_;
  std::optional<ObstacleIndex> with_traffic_;  ///< the obstacles, and traffic where it ends
  int hold_ = 0;                               ///< steps until the robots are about as sure as they will get
  std::vector<Motion> braking_;                ///< by robot: from its start to rest, and until `hold_`
  std::unique_ptr<Layout> layout_;
  Ticks ticks_;
  std::vector<TickPath> paths_;
  std::vector<Motion> motions_;
  Plan plan_;
};

}  // namespace ccmrmp
