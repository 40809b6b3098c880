// Every number that a running fleet is tuned by. Lengths are in tubes or sizes, as in wheeled/tuning.hpp.
// Times are in escapes: the seconds in which a robot gets out of another's way, 3.6 for the default cart.
#pragma once

#include "ccmrmp/wheeled/agent.hpp"

namespace ccmrmp::fleet {

struct FleetTuning {
  // Estimation.
  double outlier = 6;          ///< deviations; a reading so far off counts only if the next one is too
  double least_outlier = 0.5;  ///< tubes; no nearer reading is doubted, however exact the model claims to be
  double blind = 0.33;         ///< tubes; a robot without readings brakes once its deviation is this large
  double lost = 2;             ///< tubes from its reference; noise alone does not take a robot so far
  double sliding = 0.3;        ///< the share of its speed that a stalled robot may have left a step later

  // Execution.
  double braking_room = 1.3;  ///< braking distances that a robot asks for; in a bend it brakes less hard
  double headway = 0.5;       ///< of the time of a stop and start; planned between robots at one place
  double least_stall = 0.8;   ///< escapes; a stall is expected to last this long, or as long again
  double long_stall = 4;      ///< escapes; the robot then gives up its route, and counts as an obstacle
  double stuck = 1;           ///< escapes at rest without a cause, after which a robot is planned again

  // Planning. Work is counted in expansions of a search, of about 5 µs each.
  double work = 700, work_per_robot = 4;  ///< for a step; what it overdraws, the next ones repay
  double work_per_move = 4;               ///< of a route, for smoothing it and putting it in order
  double work_per_search = 1500;          ///< that must be left for a step to begin a second one
  double patience = 0.25;                 ///< of the first searches, which keeps steps short
  int quick_attempts = 3;                 ///< after so many failures, each doubles the patience
  double most_patience = 2;
  double quick_stop =
      8;  ///< sizes of way that a stop costs; a search for a robot that loses more is greedier
  double narrowest = 0.5;    ///< tubes beside a body; stricter than a solve, which has a proof to catch more
  int most_level = 3;        ///< of resolution; a goal that a robot alone misses at this one is given up
  double least_retry = 0.1;  ///< escapes between a robot's first failures; it doubles with each
  double most_retry = 3;     ///< escapes
  double most_cells = 1e6;   ///< a guide grid up to this size is built at the start
  double update_period = 0.2;   ///< escapes; the schedule's times are at most this old
  double horizon = 3;           ///< escapes; waits that begin later may yet go away by themselves
  double reorder_delay = 0.25;  ///< escapes of new delay, at which a robot looks for an earlier turn
  double reroute_delay = 1.5;   ///< and at which it looks for another way
  double reroute_gain = 0.4;    ///< escapes; pays for the stop that a new way begins with

  // Making way.
  double push_cost =
      60;  ///< guide cells for each that is blocked; the detour that is better than sending a robot aside
  double busy_refuge = 0.2;  ///< the share of a wait for a refuge that counts against it
  int most_pushes = 32;      ///< in one attempt
  int retreats = 8;          ///< places, ever farther back, from which a robot tries to let others out
};

inline constexpr FleetTuning kFleet;

/// Beside its body, in the narrowest door or goal that a robot is sent to. It drives slowly there.
inline double least_room(const wheeled::Agent& agent) { return kFleet.narrowest * agent.vehicle->slow_tube; }

}  // namespace ccmrmp::fleet
