#pragma once

#include "ccmrmp/crowd/precedence.hpp"

namespace ccmrmp {

/// Takes one robot along its path, a step at a time.
class Follower {
 public:
  virtual ~Follower() = default;

  [[nodiscard]] virtual bool has_arrived() const = 0;
  /// The distance along the path that it has left behind; infinite once it has arrived.
  [[nodiscard]] virtual double progress() const = 0;
  /// Takes one step, such that it can still stop at the distance `limit` along the path.
  virtual void step(double limit) = 0;
};

/// Steps the followers until all have arrived, each limited by the first of its precedences that is not met.
/// Throws OffRoadmap if that takes more steps than a plan may have, or OutOfTime.
void follow_in_order(std::span<const std::unique_ptr<Follower>> followers,
                     const std::vector<std::vector<Precedence>>& precedences, const Deadline& deadline);

}  // namespace ccmrmp
