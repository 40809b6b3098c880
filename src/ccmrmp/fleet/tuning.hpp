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

  // The budget. Work is counted in expansions of a search, of 5 to 10 µs each.
  double work = 700, work_per_robot = 4;  ///< for a step; what it overdraws, the next ones repay
  double early_in_step = 0.25;            ///< of a step's work; after so much, it begins nothing large
  double long_step = 2;                   ///< steps' work
  double long_step_share = 0.004;         ///< of all steps, that may be given to long searches
  double saved_long_steps = 4;            ///< that may come in a row
  /// For each move of a route.
  double work_to_smooth = 3, work_to_smooth_car = 15, work_to_reorder = 0.5;

  // Planning.
  double quick_search = 2000;    ///< about the expansions that fit into a short step,
  double quick_manoeuvre = 450;  ///< and those of each tree, if one grows from the goal too
  double patience = 0.25;        ///< of the first searches
  int quick_attempts = 3;        ///< after so many failures, each doubles the patience
  double most_patience = 2;
  int overdue = 6, overdue_attempts = 4;  ///< after so many failures, so many attempts may run long anyway
  double quick_stop =
      8;  ///< sizes of way that a stop costs; a robot that loses more is searched more greedily
  double turning_margin = 0.25;  ///< tubes; kept by a robot that cannot otherwise turn away from a neighbour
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

/// `least`, doubled so many times, up to `most`.
inline double doubled(double least, int times, double most) {
  return std::min(std::ldexp(least, std::clamp(times, 0, 30)), most);
}

/// Beside its body, in the narrowest door or goal that a robot is sent to. It drives slowly there.
inline double least_room(const wheeled::Agent& agent) { return kFleet.narrowest * agent.vehicle->slow_tube; }

}  // namespace ccmrmp::fleet
