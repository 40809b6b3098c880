// The interface of a low-level search.
#pragma once

#include <atomic>
#include <cstdint>
#include <limits>
#include <optional>
#include <vector>

#include "ccmrmp/base/deadline.hpp"
#include "ccmrmp/search/reservations/path.hpp"
#include "ccmrmp/search/reservations/reservation_table.hpp"
#include "ccmrmp/search/setup/world.hpp"

namespace ccmrmp {

class StartZones;

/// A belief constraint: from step `first` to `last`, `robot` risks at most `allowance` with `other`.
struct Constraint {
  int robot;
  TrackPtr other;  ///< null if the robot is over its budget without any teammate
  int first, last;
  double allowance;
};

struct Request {
  const World* world = nullptr;
  const ReservationTable* reservations =
      nullptr;  ///< the others' paths; during a run it holds none of the group's
  const StartZones* starts = nullptr;
  std::vector<int> group;
  std::vector<Constraint> constraints;
  /// Whether the paths must not conflict with the reservation table's. Otherwise they only avoid it where
  /// they can.
  bool strict = false;
  int effort = 0;  ///< where the first run starts; each step up may take a few times longer
  std::uint64_t seed = 0;
  double most_work = std::numeric_limits<double>::infinity();  ///< the MotionValidator::work at which a
                                                               ///< guided search gives up
  std::atomic<long>* work = nullptr;  ///< if given, guided searches add their MotionValidator::work to it
};

/// A search for one group, which keeps what it has grown between runs. The reservation table may change
/// between them.
class LowLevel {
 public:
  virtual ~LowLevel() = default;
  /// Spends one more effort, bounded in work and not by the clock; returns the members' paths, in order.
  virtual std::optional<Paths> run(const Deadline& deadline) = 0;
};

}  // namespace ccmrmp
