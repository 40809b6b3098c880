// Every number that the planner for wheeled robots is tuned by. Lengths are in tubes (the room that a robot
// keeps for its noise) or in sizes (the diagonal of its body), so that no unit or map is assumed.
#pragma once

namespace ccmrmp::wheeled {

struct Tuning {
  // The tube.
  double close_calls = 500;      ///< at the edge of its tube a body runs one part in so many of its budget
  double least_tube = 0.02;      ///< sizes; without noise it still covers the error of following a curve
  double widest_tube = 0.5;      ///< sizes; a robot with a wider one is slowed, if that narrows it
  double comfort = 1.5;          ///< tubes; this much clearance is kept where it costs little
  double narrowest = 0.35;       ///< tubes; no narrower gap is tried, as no proof would hold
  double robot_margin = 0.75;    ///< tubes, for each of two robots; their errors add in quadrature
  double widening = 1.25;        ///< the factor on a tube for each proof that its robot failed
  double slowing = 0.85;         ///< the factor on its limits, which leaves more to feedback
  double goal_deviations = 0.9;  ///< of as many as a tube has, from a parking spot to the goal's edge
  double tight_end = 1.5;        ///< sizes; so near a cramped start or goal, the tube is as narrow as there
  double traffic_lead = 0.1;     ///< of the time until traffic comes: so much sooner a robot is to be gone

  // Resolution.
  double precision = 0.15;          ///< tubes; the error of a clearance along an arc
  double following_error = 0.2;     ///< tubes; how far commands may take a body from its curve
  double most_turn_per_move = 0.4;  ///< radians; keeps the box about a turning body snug
  double most_guide_cells = 1e6;    ///< a second to search; beyond it the first guide gets coarser
  double most_bins = 65'536;        ///< of the reservation table
  double bin_side = 2.5;            ///< sizes; a move then meets two bins on average
  double primitive_turn = 0.4;      ///< radians; of a car's longest motion primitive
  double steering_reserve = 0.9;    ///< the share of turning that curves use; the rest eases their joints
  int most_level = 5;               ///< finer primitives than this level's are lost in the noise

  // Costs, in seconds.
  double reversing = 0.4;       ///< for each second in reverse: of two equal ways, the forward one wins
  double cusp = 0.7;            ///< stops; for each change of direction, beyond the time that it takes
  double crampedness = 3;       ///< for each second at no clearance; it falls as a square, to 0 at `comfort`
  double rounded_corner = 0.4;  ///< the share of a turn's time that is left once smoothing has rounded it
  double blocked_cell = 200;    ///< cells; the detour that the guide takes round a parked robot or a slit
  double least_gain = 0.02;     ///< of the time to drive one size; a shortcut must save this

  // Effort.
  int guide_steps = 8;              ///< of the guide's search, for each question about an unsettled vertex
  double heuristic_weight = 2.5;    ///< of weighted A*; smoothing wins back most of what it loses
  double base_expansions = 3000;    ///< a search's budget at its first level, for manoeuvres,
  double expansions_per_cell = 60;  ///< and for each guide cell between start and goal
  double stall_per_cell = 4;        ///< after so many expansions a cell, it takes moves in other orders too
  double level_growth = 3;          ///< the factor on that budget from one level of resolution to the next
  double most_expansions = 3e5;     ///< of any one search; it then holds about 400 MB
  double joint_extensions = 12;     ///< of the joint tree in its first run, for each member
  double batch_meetings = 0.3;      ///< robots are planned at once while each expects to meet so few of them
  int largest_batch = 16;           ///< a quarter of what the coordination loops hand over at once
  double failed_share = 0.05;      ///< of the team, and three more: if so many find no path, LaCAM takes over
  double congested_density = 0.1;  ///< LaCAM goes first if turning circles cover this share of the floor,
  double congested_meetings = 2.5;  ///< and a robot has so many of them on its straight way
};

inline constexpr Tuning kTuning;

}  // namespace ccmrmp::wheeled
