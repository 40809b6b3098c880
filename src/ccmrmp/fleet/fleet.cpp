#include "ccmrmp/fleet/fleet.hpp"

#include "ccmrmp/fleet/dispatcher.hpp"
#include "ccmrmp/fleet/pilot.hpp"
#include "ccmrmp/fleet/tuning.hpp"

namespace ccmrmp::fleet {

class Fleet::State {
 public:
  /// What is known of how a robot keeps to its route.
  struct Monitor {
    double next_progress = 0;  ///< unless it stalls in this step
    double held_up = 0;        ///< seconds for which it has been stalled, or has had to do without readings
    double stuck = 0;          ///< seconds for which it has stood without a cause
    bool is_seen = true;       ///< there was a reading to believe in this step
    bool is_blind = false;     ///< it must brake or stand for lack of one
    bool is_refused = false;   ///< it is its turn for some floor, but another robot holds that
    bool is_stopping = false;  ///< it brakes, to be planned again from where it then is
    bool is_lost = false;      ///< it has been far off, and has no new route yet
  };

  State(const Problem& problem, std::uint64_t seed)
      : world(problem, unlimited),
        trip_maker(world),
        planner(world, seed),
        schedule(world.agents, planner.table, problem.dt),
        dispatcher(planner, schedule),
        monitors(problem.robots.size()) {
    for (int robot = 0; robot < robots(); ++robot)
      pilots.push_back(problem.robots[robot].wheeled ? wheeled_pilot(world, robot)
                                                     : linear_pilot(world, robot));
  }

  [[nodiscard]] int robots() const { return schedule.robots(); }
  [[nodiscard]] double now() const { return static_cast<double>(steps) * world.problem.dt; }

  /// The farthest that a point of the body is from the reference, by the estimate.
  [[nodiscard]] double error(int robot) const {
    const Pose is = pilots[robot]->estimate(), should = pilots[robot]->reference();
    const RoundedBox& box = world.agents[robot].vehicle->body.box();
    const Vec2 shift = position(is) - position(should),
               turn = wheeled::unit(is.heading) - wheeled::unit(should.heading);
    double most = 0;
    for (const Vec2 corner :
         {box.half, box.half * -1, Vec2{box.half.x, -box.half.y}, Vec2{-box.half.x, box.half.y}})
      most = std::max(most, (shift + (box.center + corner).out_of(turn)).squared());
    return std::sqrt(most);
  }

  void observe(int robot, Reading reading, bool stalled) {
    const Agent& agent = world.agents[robot];
    const double dt = world.problem.dt, escape = agent.vehicle->escape_seconds();
    Pilot& pilot = *pilots[robot];
    Monitor& monitor = monitors[robot];
    Itinerary& itinerary = schedule[robot];
    const bool is_seen = monitor.is_seen = pilot.observe(reading, stalled);
    if (!stalled) itinerary.progress = monitor.next_progress;

    monitor.is_blind = !is_seen && (monitor.is_stopping || pilot.uncertainty() > kFleet.blind * agent.tube);
    const bool is_held_up = stalled || monitor.is_blind,
               was_long = monitor.held_up > kFleet.long_stall * escape;
    if (was_long && !is_held_up) dispatcher.retry_all(now());
    monitor.held_up = is_held_up ? monitor.held_up + dt : 0;
    itinerary.delay = is_held_up ? std::max(monitor.held_up, kFleet.least_stall * escape) : 0;
    if (was_long && is_held_up && !itinerary.is_done()) monitor.is_stopping = true;

    if (itinerary.stray || error(robot) > kFleet.lost * agent.tube) mark_lost(robot);
    schedule.release(robot, is_seen && !itinerary.stray ? progress_made(robot) : -kInfinity);
    if (!monitor.is_stopping) check_arrival(robot);

    const bool lags =
        itinerary.released < itinerary.granted && itinerary.progress + tolerance(robot) >= itinerary.limit();
    const bool is_stuck = is_seen && !is_held_up && pilot.is_at_rest() &&
                          (lags || monitor.is_refused || itinerary.released == itinerary.goal);
    monitor.stuck = is_stuck ? monitor.stuck + dt : 0;
    if (monitor.stuck > kFleet.stuck * escape) monitor.is_stopping = true;
    dispatcher.set_fixed(robot, monitor.is_stopping || (is_held_up && itinerary.is_done()));
  }

  /// Ends the route of a robot that was told to stop and has.
  void park_if_stopped(int robot) {
    const Agent& agent = world.agents[robot];
    Pilot& pilot = *pilots[robot];
    Monitor& monitor = monitors[robot];
    if (!monitor.is_stopping || !pilot.is_at_rest() || (schedule[robot].stray && error(robot) > agent.tube))
      return;
    if (!monitor.is_seen && !schedule[robot].stray) {
      // It may have stopped sooner than its estimate says, so it releases nothing.
      if (monitor.held_up > kFleet.long_stall * agent.vehicle->escape_seconds() &&
          !schedule[robot].is_unseen) {
        schedule.update();
        schedule.close_floor(robot);
      }
      return;
    }
    if (monitor.stuck > 0 || error(robot) > agent.robot_margin() / 2) pilot.reset_reference();
    schedule.update();
    const double delay = schedule[robot].delay;
    for (const int other : schedule.park(agent, pilot.reference())) stop(other);
    schedule[robot].delay = delay;
    monitor.is_stopping = monitor.is_refused = false;
    monitor.stuck = 0;
    Trip& trip = dispatcher.trip(robot);
    trip.is_in_goal = trip.is_given_up = false;
    trip.failures = 0;
    trip.next_attempt = now() + world.problem.dt / 2;
  }

  void decide(int robot) {
    Pilot& pilot = *pilots[robot];
    Monitor& monitor = monitors[robot];
    const Itinerary& itinerary = schedule[robot];
    const bool brakes = monitor.is_stopping || monitor.is_blind;
    if (!monitor.is_stopping && itinerary.goal != Itinerary::kNone) monitor.is_lost = false;
    monitor.is_refused = !brakes && !dispatcher.has_rough_route(robot) &&
                         !schedule.grant(robot, itinerary.progress + pilot.look_ahead());
    // The moves about those that it holds let it steer smoothly, and slow down before a narrow place.
    const int first = std::max(itinerary.released - 1, 0),
              last = std::min(itinerary.granted + 3, itinerary.size());
    moves.clear();
    for (int action = first; action < last && !itinerary.stray; ++action)
      moves.push_back(itinerary.actions[action].move);
    const double offset = moves.empty() ? 0 : itinerary.actions[first].begin;
    const double limit = brakes ? itinerary.progress : itinerary.limit();
    const double reached = offset + pilot.decide(moves, itinerary.progress - offset, limit - offset);
    monitor.next_progress = std::min(std::max(reached, itinerary.progress), itinerary.limit());
  }

  void check_arrival(int robot) {
    Itinerary& itinerary = schedule[robot];
    Trip& trip = dispatcher.trip(robot);
    const bool is_sent_here = itinerary.released == itinerary.goal;
    if (trip.is_in_goal || !(is_sent_here || itinerary.is_done()) || !pilots[robot]->is_at_rest()) return;
    // A robot that happens to stand in its goal must be well inside it.
    const Robot& given = world.problem.robots[robot];
    const wheeled::GoalRegion& region = trip.region;
    const Pose pose = pilots[robot]->estimate();
    if ((position(pose) - region.center).norm() > (is_sent_here ? given.goal_radius : region.slack)) return;
    if (region.heading && std::abs(wheeled::turn_between(*region.heading, pose.heading)) >
                              (is_sent_here ? given.heading_tolerance : region.heading_slack))
      return;
    trip.has_arrived = true;
    trip.is_in_goal = itinerary.is_done();
    trip.is_given_up = monitors[robot].is_lost = false;
    itinerary.goal = Itinerary::kNone;
  }

  void archive(Archive& archive) {
    archive(steps, monitors);
    schedule.archive(archive);
    dispatcher.archive(archive);
    for (const std::unique_ptr<Pilot>& pilot : pilots) pilot->archive(archive);
  }

  Deadline unlimited;
  wheeled::World world;
  TripMaker trip_maker;
  wheeled::RoutePlanner planner;
  Schedule schedule;
  Dispatcher dispatcher;
  std::vector<std::unique_ptr<Pilot>> pilots;
  std::vector<Monitor> monitors;
  std::int64_t steps = 0;
  Route moves;  ///< scratch space

 private:
  /// A reference may stop this far short of where it is told to.
  [[nodiscard]] double tolerance(int robot) const { return 0.02 * world.agents[robot].tube; }

  /// The reference's progress, less the way by which the estimate is more than a margin behind it.
  [[nodiscard]] double progress_made(int robot) const {
    const Itinerary& itinerary = schedule[robot];
    const double margin = world.agents[robot].robot_margin();
    return itinerary.progress + tolerance(robot) - std::max(0.0, error(robot) - margin);
  }

  void stop(int robot) {
    monitors[robot].is_stopping = true;
    dispatcher.set_fixed(robot, true);
  }

  /// Stops the robot off its route, and those that are about to come where it does so.
  void mark_lost(int robot) {
    const Agent& agent = world.agents[robot];
    Pilot& pilot = *pilots[robot];
    pilot.reset_reference();
    monitors[robot].is_lost = true;
    stop(robot);
    const RoundedBox stray = RoundedBox::segment(position(pilot.estimate()), position(pilot.reference()),
                                                 agent.vehicle->body.reach() + agent.robot_margin());
    schedule[robot].stray = stray;
    const auto is_near = [&](const Footprint& floor) { return distance(stray, floor.box, 0) < 0; };
    for (int other = 0; other < robots() && !pilot.is_at_rest(); ++other) {
      if (schedule[other].granted > schedule[other].released && schedule[other].holds_any(is_near))
        stop(other);
    }
  }
};

Fleet::Fleet(const Problem& problem, std::uint64_t seed) : state_(std::make_unique<State>(problem, seed)) {}
Fleet::~Fleet() = default;

void Fleet::start(const Deadline& deadline) {
  State& state = *state_;
  for (const Agent& agent : state.world.agents) {
    if (deadline.expired()) throw OutOfTime();
    state.dispatcher.trip(agent.index) = state.trip_maker.first(agent.index);
    state.check_arrival(agent.index);
  }
  state.dispatcher.start(deadline);
  for (int robot = 0; robot < state.robots(); ++robot) state.decide(robot);
}

std::string Fleet::save() {
  Archive archive;
  state_->archive(archive);
  return archive.bytes();
}

void Fleet::restore(std::string saved) {
  Archive archive(std::move(saved));
  state_->archive(archive);
}

void Fleet::advance(std::span<const Reading> readings, std::span<const std::uint8_t> stalled) {
  State& state = *state_;
  ++state.steps;
  state.schedule.invalidate();
  for (int robot = 0; robot < state.robots(); ++robot)
    state.observe(robot, readings[robot], stalled[robot] != 0);
  for (int robot = 0; robot < state.robots(); ++robot) state.park_if_stopped(robot);
  state.dispatcher.run(state.now());
  for (int robot = 0; robot < state.robots(); ++robot) state.decide(robot);
}

void Fleet::send(int robot, double x, double y, std::optional<double> heading) {
  State& state = *state_;
  Trip trip = state.trip_maker.next(robot, state.pilots[robot]->reference(), {x, y}, heading);
  trip.next_attempt = state.now();
  trip.is_redirected =
      state.schedule[robot].goal != Itinerary::kNone || state.dispatcher.trip(robot).is_redirected;
  state.dispatcher.trip(robot) = std::move(trip);
  state.schedule[robot].goal = Itinerary::kNone;
}

std::vector<double> Fleet::command(int robot) const { return state_->pilots[robot]->command(); }
bool Fleet::has_arrived(int robot) const { return state_->dispatcher.trip(robot).has_arrived; }

Fleet::Status Fleet::status(int robot) const {
  const State::Monitor& monitor = state_->monitors[robot];
  const Trip& trip = state_->dispatcher.trip(robot);
  if (monitor.is_lost) return Status::lost;
  if (monitor.held_up > 0) return Status::stalled;
  if (trip.has_arrived) return Status::arrived;
  if (trip.is_given_up) return Status::unreachable;
  return state_->dispatcher.needs_route(robot) && trip.failures > 1 ? Status::blocked : Status::driving;
}

Fleet::Figures Fleet::figures(int robot) const {
  const State& state = *state_;
  const Agent& agent = state.world.agents[robot];
  const Itinerary& itinerary = state.schedule[robot];
  const wheeled::Body& body = agent.vehicle->body;
  // Outlines are compared only to within their margins, so a floor that rests on that promises none.
  const auto margin_of = [&](const Footprint& floor) {
    bool is_by_outline = floor.is_exact && !body.is_box();
    state.planner.table.for_each_visit(floor, -kInfinity, kInfinity, [&](const auto& visit) {
      if (visit.slot == robot || (body.is_box() && visit.first->footprint.body->is_box())) return;
      for (const wheeled::Claim& claim : std::span(visit.first, visit.last + 1)) {
        is_by_outline = is_by_outline || ((floor.is_exact || claim.footprint.is_exact) &&
                                          distance(floor.box, claim.footprint.box, 0) < 0);
      }
    });
    return is_by_outline ? 0 : floor.margin;
  };
  Figures figures{margin_of(itinerary.parked),
                  state.world.obstacles.clearance(body, itinerary.parked.from, agent.comfort()),
                  state.error(robot), state.pilots[robot]->uncertainty(), !itinerary.stray};
  const double precision = 0.05 * agent.tube;
  for (const Action& action : std::span(itinerary.actions).subspan(itinerary.released)) {
    figures.margin = std::min(figures.margin, margin_of(action.floor));
    figures.clearance = state.world.obstacles.clearance(body, action.move.from, action.move.segment,
                                                        {0, figures.clearance, precision});
  }
  figures.clearance = std::max(0.0, figures.clearance - (body.is_box() ? 0 : precision));
  figures.is_exclusive = figures.is_exclusive && !itinerary.holds_any([&](const Footprint& floor) {
    return !state.schedule.holders(robot, floor).empty();
  });
  return figures;
}

}  // namespace ccmrmp::fleet
