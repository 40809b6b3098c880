#include "ccmrmp/wheeled/world.hpp"

#include "ccmrmp/models/feedback_reserve.hpp"

#include "ccmrmp/risk/normal.hpp"
#include "ccmrmp/search/setup/robot_type.hpp"
#include "ccmrmp/wheeled/proofs.hpp"

namespace ccmrmp::wheeled {
namespace {

std::vector<double> numbers_of(const Wheeled& robot) {
  std::vector<double> key = {robot.radius,    robot.max_speed,      robot.max_reverse,    robot.max_accel,
                             robot.track,     robot.max_turn_rate,  robot.max_turn_accel, robot.wheelbase,
                             robot.max_steer, robot.max_steer_rate, robot.slip,           robot.steer_std,
                             robot.start_std, robot.sensor_std,     robot.heading_std};
  for (const BodyPoint& corner : robot.body) key.insert(key.end(), {corner.x, corner.y});
  return key;
}

Wheeled disc(double radius) {
  Wheeled body;
  body.radius = radius;
  body.max_reverse = 0;
  return body;
}

/// The robot at ever lower speeds with its tube, for as long as slowing narrows that. The first is the
/// fastest at which the tube is not too wide, or else the slowest.
std::vector<std::pair<Wheeled, Tube>> list_paces(const Wheeled& robot, double dt, double deviations) {
  constexpr int kMostPaces = 8;
  constexpr double kSlower = 0.7, kNarrower = 0.9;
  std::vector<std::pair<Wheeled, Tube>> paces = {{robot, tube(robot, dt)}};
  while (paces.size() < kMostPaces) {
    Wheeled slower = paces.back().first;
    slower.max_speed *= kSlower;
    slower.max_reverse = std::min(slower.max_reverse, slower.max_speed);
    const Tube narrower = tube(slower, dt);
    if (!(narrower.body < kNarrower * paces.back().second.body)) break;
    paces.emplace_back(slower, narrower);
  }
  const RoundedBox box = Body(robot.body, robot.radius).box();
  const double widest = kTuning.widest_tube * 2 * (box.half.norm() + box.radius) / deviations;
  const auto fits = [&](const auto& pace) { return pace.second.body <= widest; };
  paces.erase(paces.begin(), std::find_if(paces.begin(), paces.end() - 1, fits));
  return paces;
}

Vec2 flat(const Vec3& point) { return {point.x(), point.y()}; }

}  // namespace

World::World(const Problem& problem, const Deadline& deadline)
    : problem(problem),
      deadline(deadline),
      obstacles(problem.workspace),
      deviations_(normal_quantile((1 - std::max(problem.p_safe, problem.p_mission.value_or(0))) /
                                  kTuning.close_calls)),
      widenings_(problem.robots.size()) {
  std::vector<GoalRegion> goals;
  for (int robot = 0; robot < std::ssize(problem.robots); ++robot) {
    if (deadline.expired()) throw OutOfTime();
    agents.emplace_back().index = robot;
    goals.push_back(equip(agents.back()));
  }
  for (const Traffic& other : problem.traffic) {
    Agent& agent = traffic_.emplace_back();
    const double deviation = std::ranges::max(other.spreads, {}, &Spread::deviation).deviation;
    agent.vehicle = &vehicle(Vehicle::Steering::holonomic, disc(other.radius),
                             {{kInfinity, deviations_ * deviation / kTuning.robot_margin}});
    agent.tube = agent.vehicle->tube;
    agent.start = {other.positions[0].x(), other.positions[0].y(), 0};
    agent.goal.spots = {{other.positions.back().x(), other.positions.back().y(), 0}};
  }
  if (const std::optional<int> robot = choose_goals(agents, goals, traffic_, obstacles, deadline))
    refuse_goal(*this, *robot);
  measure_ends(agents, traffic_, obstacles);
}

const Vehicle& World::vehicle(Vehicle::Steering steering, const Wheeled& limits,
                              const std::vector<Vehicle::Pace>& paces, Vehicle::Spin spin) {
  std::vector<double> key = numbers_of(limits);
  key.insert(key.end(),
             {static_cast<double>(steering), paces[0].tube, paces.back().tube, spin.rate, spin.accel});
  const double least_size = 1e-4 * (obstacles.high() - obstacles.low()).norm();
  return vehicles_.try_emplace(key, steering, limits, spin, paces, least_size).first->second;
}

GoalRegion World::equip(Agent& agent) {
  const Robot& robot = problem.robots[agent.index];
  const int widenings = widenings_[agent.index];
  std::array<double, 3> noise{};
  if (robot.wheeled) {
    const auto [known, is_new] = paces_.try_emplace(numbers_of(*robot.wheeled));
    if (is_new) known->second = list_paces(*robot.wheeled, problem.dt, deviations_);
    const auto& [hardware, error] = known->second[0];
    noise = {error.body, std::max(error.along, error.across), error.heading};
    Wheeled limits = planning_limits(hardware, problem.dt),
            at_rest = planning_limits(hardware, problem.dt, 0);
    for (double* limit :
         {&limits.max_speed, &limits.max_reverse, &limits.max_accel, &limits.max_turn_rate,
          &limits.max_turn_accel, &limits.max_steer_rate, &at_rest.max_turn_rate, &at_rest.max_turn_accel})
      *limit *= std::pow(kTuning.slowing, widenings);
    std::vector<Vehicle::Pace> paces;
    for (const auto& [slower, narrower] : known->second)
      paces.push_back(
          {limits.max_speed * slower.max_speed / hardware.max_speed, deviations_ * narrower.body});
    paces[0].speed = kInfinity;  // its limits alone hold it, which may be higher in reverse
    const auto steering = limits.steers() ? Vehicle::Steering::ackermann : Vehicle::Steering::differential;
    const Vehicle::Spin spin{at_rest.max_turn_rate, at_rest.max_turn_accel};
    agent.vehicle = &vehicle(steering, limits, paces, spin);
    for (BodyPoint& corner : limits.body) corner = {-corner.x, -corner.y};
    agent.mirrored = &vehicle(steering, limits, paces, spin);
    agent.start = {robot.start[0], robot.start[1], robot.start[2]};
  } else {
    Holonomic& model =
        holonomic[agent.index] = {with_feedback_reserve(robot, problem.dt, widenings), nullptr};
    const CovarianceTable covariances(*model.robot.model, &deadline);
    noise.fill(covariances.typical.deviation);
    if (covariances.spreads)
      noise[0] = std::ranges::max(*covariances.spreads, {}, &Spread::deviation).deviation;
    model.dynamics = RobotType(problem, model.robot, covariances, 1).dynamics;
    Wheeled limits = disc(robot.radius);
    limits.max_speed = model.dynamics->top_speed();
    limits.max_accel = limits.max_speed / (model.dynamics->braking_steps() * problem.dt);
    agent.vehicle = agent.mirrored =
        &vehicle(Vehicle::Steering::holonomic, limits, {{kInfinity, deviations_ * noise[0]}});
    const std::vector<double> state = model.dynamics->start(model.robot);
    const Vec2 rest = flat(model.dynamics->stopping_point(state.data()));
    agent.start = {rest.x, rest.y, robot.heading};
    agent.run_in = rest - flat(model.dynamics->position(state.data()));
  }
  agent.tube = agent.vehicle->tube * std::pow(kTuning.widening, widenings);
  const double error = kTuning.following_error * agent.tube,
               deviations = kTuning.goal_deviations * deviations_;
  const GoalSize safe{deviations * noise[1] + error, deviations * noise[2] + error / agent.vehicle->size};
  if (widenings == 0) safe_goals.push_back(safe);
  return {flat(robot.goal), std::max(0.0, robot.goal_radius - safe.radius), robot.goal_heading,
          std::max(0.0, robot.heading_tolerance - safe.heading_tolerance)};
}

void World::widen(std::span<const int> robots) {
  for (const int robot : robots) {
    ++widenings_[robot];
    equip(agents[robot]);
  }
  measure_ends(agents, traffic_, obstacles);
}

GuideGrid& World::guide(const Vehicle& vehicle, int level) {
  const int refinement = level < (vehicle.can_spin() ? 1 : 2) ? 1 : 2;
  const std::vector<double> key = {
      vehicle.body.half_width(), vehicle.body.reach(),           vehicle.size,    vehicle.tube,
      vehicle.slow_tube,         vehicle.can_spin() ? 1.0 : 0.0, 1.0 * refinement};
  return guides_.try_emplace(key, obstacles, vehicle, refinement).first->second;
}

Paths World::traffic(double lead) const {
  Paths paths;
  for (std::size_t other = 0; other < traffic_.size(); ++other) {
    const Agent& agent = traffic_[other];
    const std::vector<Vec3>& positions = problem.traffic[other].positions;
    std::vector<Claim> claims = {{agent.footprint(agent.start), -kInfinity, 0}};
    for (std::size_t step = 1; step < positions.size(); ++step) {
      const Vec2 from = flat(positions[step - 1]), move = flat(positions[step]) - from;
      const double end = static_cast<double>(step) * problem.dt;
      if (move.squared() == 0 && claims.back().footprint.segment.is_spin()) {
        claims.back().end = end;
      } else {
        claims.push_back({agent.footprint({from.x, from.y, move.angle()}, {move.norm(), 0}),
                          (end - problem.dt) * (1 - lead), end});
      }
    }
    claims.push_back({agent.footprint(agent.goal.spots[0]), claims.back().end * (1 - lead), kInfinity});
    if (claims.size() == 2) claims = {{claims[1].footprint, -kInfinity, kInfinity}};
    paths.push_back(std::make_shared<Path>(std::move(claims)));
  }
  return paths;
}

}  // namespace ccmrmp::wheeled
