// The values that steer the searches for Gaussian robots. They trade speed against the quality of plans. None
// affects soundness, since every plan is certified afterwards.
//
// Units: a *step* is the problem's dt. A *period* is the steps of a robot's typical move. A *width* is
// RobotType::scale, the narrowest gap that a robot can take. A *tick* is one move on a crowd's roadmap.
#pragma once

namespace ccmrmp {

struct Tuning {
  /// What a low-level search minimises, besides the steps until it arrives.
  struct Cost {
    double length = 0.1;            ///< per step at top speed: of equally quick paths, the shorter wins
    double step_budget = 3;         ///< steps for spending one step's risk budget: keeps off walls and robots
    double crowded_budget = 0.25;   ///< the same in a large team, where looking for room only costs time
    double roomy_team = 100;        ///< robots at which that price is one step; it falls in proportion
    double mission_budget = 30;     ///< steps for spending all that p_mission allows
    double parking_team = 12;       ///< robots; more park nearer to walls, out of each other's way
    double least_parked_steps = 8;  ///< steps that any robot is expected to stay parked
    double start_zone = 3;          ///< periods per step beside an unplanned robot, which needs a way out
    double conflict = 40;           ///< periods: a long detour is better than a conflict
    double ongoing_conflict = 0.1;  ///< conflicts for a move that continues one, since one repair mends both
    double conflict_step = 0.02;    ///< conflicts per step of one: a shorter one is easier to repair
  } cost;

  /// The lattice and its cost-to-go fields.
  struct Field {
    double spacing_2d = 0.55;      ///< widths: a gap a little over one width then holds a vertex
    double spacing_3d = 0.7;       ///< widths: coarser, since vertices have 26 edges
    double least_map_cell = 0.35;  ///< widths: map cells at least this large serve as the lattice
    double most_vertices = 6e4;    ///< of a first lattice off a map; later efforts refine it
    double landmark_payoff = 6;    ///< times their own work that landmarks must be expected to save
    double weight = 1.08;        ///< on the field's own heuristic, with landmarks: it then follows one route
    int obstruction = 40;        ///< edges for passing a parked robot: nearly any detour is better
    double parked_by = 1.5;      ///< times the straight travel time: who has parked by then is an obstruction
    int congested_team = 500;    ///< robots: fewer gain less from congestion costs than those take to keep
    float congestion = 35;       ///< edges per squared share of the floor that moving robots take
    float most_congestion = 10;  ///< edges: even a full aisle clears
    double latest_goal = 20;     ///< edges that a goal point which is free late may cost extra
  } field;

  /// Work is in moves validated. A search stalls while it comes no nearer to its end.
  struct BestFirst {
    double lattice_weight = 1.35;  ///< on the heuristic: accepts a short wait instead of searching round it
    double steered_weight = 1.5;   ///< the same for robots with momentum, whose heuristic is looser
    double improving = 0.25;       ///< share of the weight's excess over 1 that is kept to find a better path
    double raise_after = 60;       ///< work in a stall on the lattice, after which the weight grows
    double weight_growth = 1.5;    ///< by this factor, since trying every way of waiting would take too long,
    double most_weight = 5;        ///< up to this
    double lattice_stall = 4000;   ///< work after which it gives up; long, since a lattice has few states
    double other_stall = 1500;     ///< the same for continuous states and for groups
    double before_sipp = 200;      ///< work without progress after which safe intervals take over
    double brief_stall = 30;  ///< work without progress after which it checks for parked robots in the way
    double enclosed_stall = 150;  ///< and after which, if they close every way, it gives up
    int reroutes = 8;             ///< searches round such robots
    double work_per_move = 60;    ///< of the route: the limit for a search that keeps making progress
    double without_fixes = 4;     ///< times the work, where the heuristic knows little of sensing regions
    double last_resort = 3;       ///< times the work, where conflicts are allowed and nothing comes after
    double revisit = 0.3;         ///< periods per visit to a place: a dead end is left before it is exhausted
    double tie_break = 0.05;      ///< share of the cost-to-go that favours the state nearer to the end
    double jitter = 0.02;         ///< periods of seeded noise, so that a repeated search may end otherwise
    int failures_before_tree = 3;  ///< efforts after which a belief tree grows too, for completeness
  } best_first;

  struct Sipp {
    double weight = 1.3;         ///< on the heuristic, as for the best-first search
    double least_work = 1.5e5;   ///< steps validated: enough to cross a few rooms among others
    double work_per_step = 100;  ///< steps validated per step of the route
  } sipp;

  /// Groups that are planned at once, on threads.
  struct Batch {
    double conflict_share = 0.1;  ///< of a batch that may conflict within it, and so be planned twice
    double prior_pairs = 10;      ///< pairs per conflict that are assumed before any is seen
    int largest = 32;             ///< groups: enough for the cores of a workstation
    int threaded_steps = 250;  ///< summed trip lengths below which starting a thread costs more than it saves
  } batch;

  struct Tree {
    double goal_bias = 0.05;  ///< share of targets at the goal, as in the paper
    double group_goal_bias =
        0.2;  ///< the same for a group and for each member, as random aims seldom suit all
    double random_controls = 0.15;  ///< share of extensions: makes the trees probabilistically complete
    double pauses = 0.05;           ///< share of extensions that wait, to let others pass
    double momentum_weight = 0.5;   ///< in the metric, on the stopping distance
    double time_weight = 0.5;       ///< in the metric, on the distance that a robot could go meanwhile
    double spread_weight = 20;  ///< in the metric, on a path-dependent deviation; else lost nodes are nearest
    double conflict = 50;       ///< steps per step in conflict
    double witness_shrink = 0.85;  ///< of SST's radii, each time that the iterations double
    long least_iterations = 512;   ///< of a run, for each member; each effort doubles them
  } tree;

  /// Tie-breaks are in ticks, and together count for less than one.
  struct Pibt {
    float hindrance_price = 0.12F;  ///< for each neighbour that would find the robot in its way
    float parked_price = 0.13F;     ///< for pushing a robot off its goal
    float length_price = 0.025F;    ///< per squared pitch: diagonals only where they gain
    float noise = 0.07F;            ///< breaks the remaining ties
    float random_noise = 0.7F;  ///< overrides all of them, so that two robots cannot push to and fro for ever
    double random_chance = 0.05;        ///< of that, for a robot that is pushed
    double push_and_stay_chance = 0.2;  ///< of not following a pushed robot, which can then turn a corner
    int ticks_before_yielding = 3;      ///< for the first robot: only a full dead end stops it for longer
  } pibt;

  /// Extra costs of a roadmap's edge, in ticks.
  struct Flow {
    double contraflow =
        1.3;              ///< in a single-file lane whose robots all go the other way; less with more room
    double parked = 0.7;  ///< into a single-file lane's vertex that is somebody's goal
    double busy = 0.2;    ///< for each mean flow's worth of robots that enter the same vertex
  } flow;

  struct Crowd {
    double settled_variance = 1.05;   ///< times the final one: until then the team waits at its starts
    double delay = 8;                 ///< times the longest trip: the plan's length, for spreading p_mission
    double least_iterations = 2000;   ///< of LaCAM: enough for the puzzles of a few robots
    double iterations_per_tick = 10;  ///< of the longest trip, and per robot
    double synchronous_nodes =
        3e4;                        ///< for refining a first plan: some milliseconds undo most needless moves
    double sequential_nodes = 3e5;  ///< more, since a needless move costs a robot with momentum two turns
    double nodes_per_tick = 300;    ///< of the plan: beyond that, refining gains little
    double least_nodes_per_tick = 8;  ///< below that, it reaches too few robots to pay
    int largest_neighbourhood = 8;    ///< robots that are replanned together, as in MAPF-LNS
  } crowd;

  /// Above these, `auto` begins with LaCAM. They are where prioritized planning starts to need many repairs.
  struct Congestion {
    double density = 0.25;     ///< share of the free floor that the robots take,
    double meetings = 4;       ///< together with this many meetings per trip;
    double confinement = 0.4;  ///< or √meetings times the sum of the detour and the share of goals in lanes
  } congestion;
};

inline constexpr Tuning kTuning;

}  // namespace ccmrmp
