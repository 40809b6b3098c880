#pragma once

#include <memory>

#include "ccmrmp/fleet/archive.hpp"
#include "ccmrmp/fleet/itinerary.hpp"
#include "ccmrmp/fleet/reading.hpp"
#include "ccmrmp/wheeled/world.hpp"

namespace ccmrmp::fleet {

/// One robot's estimator, a reference that moves along its route within the planning limits, and the feedback
/// about that reference. Calls of `decide` and `observe` alternate.
class Pilot {
 public:
  virtual ~Pilot() = default;

  /// Sets the command. The reference is `progress` along these moves, and stays able to stop by `limit`; it
  /// brakes if it cannot, or has no moves. Returns its progress after the step.
  virtual double decide(std::span<const Move> moves, double progress, double limit) = 0;
  /// Takes in the step. If the robot was `stalled`, the reference is at rest where it was before it. Returns
  /// whether there was a reading to believe.
  virtual bool observe(Reading reading, bool stalled) = 0;
  /// Puts the reference at rest where the robot is expected to stop.
  virtual void reset_reference() = 0;

  [[nodiscard]] virtual std::vector<double> command() const = 0;
  /// The heading of a disc that has none is 0.
  [[nodiscard]] virtual Pose estimate() const = 0;
  [[nodiscard]] virtual Pose reference() const = 0;
  /// About the standard deviation of the body's worst corner from its estimate.
  [[nodiscard]] virtual double uncertainty() const = 0;
  [[nodiscard]] virtual bool is_at_rest() const = 0;
  /// The progress ahead that it needs to hold, in order not to slow down.
  [[nodiscard]] virtual double look_ahead() const = 0;

  virtual void archive(Archive& archive) = 0;
};

/// They borrow the world.
std::unique_ptr<Pilot> wheeled_pilot(const wheeled::World& world, int robot);
std::unique_ptr<Pilot> linear_pilot(const wheeled::World& world, int robot);

}  // namespace ccmrmp::fleet
