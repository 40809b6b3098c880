#include "ccmrmp/wheeled/driving.hpp"

#include "ccmrmp/base/invalid_input.hpp"
#include "ccmrmp/crowd/line_follower.hpp"
#include "ccmrmp/feasibility/no_plan.hpp"
#include "ccmrmp/wheeled/curve_follower.hpp"

namespace ccmrmp::wheeled {
namespace {

/// One robot of any kind on its route.
class Driver final : public Follower {
 public:
  Driver(const World& world, const Agent& agent, const Pose& start, const Route& route)
      : world_(&world), agent_(&agent), tolerance_(0.02 * agent.tube) {
    end_ = position(route.empty() ? start : route.back().to());
    if (agent.vehicle->steering != Vehicle::Steering::holonomic) {
      curve_.emplace(*agent.vehicle, world.problem.dt, start, route);
      return;
    }
    const auto& [robot, dynamics] = world.holonomic.at(agent.index);
    std::vector<double> state = dynamics->start(robot);
    state[0] += start.x - agent.start.x;
    state[1] += start.y - agent.start.y;
    dynamics->begin(state.data(), motion_);
    come_to_rest(position(start), 0.01 * tolerance_);
    std::vector<MoveSequence::Move> lines;
    for (const Move& move : route)
      lines.push_back({{move.from.x, move.from.y, 0}, {move.to().x, move.to().y, 0}, 0});
    lines_ = follow_lines(*dynamics, lines, tolerance_ / 4, 0, motion_);
    braking_steps_ = motion_.steps();
  }

  [[nodiscard]] bool has_arrived() const override {
    return curve_ ? curve_->has_arrived() : lines_->has_arrived();
  }
  [[nodiscard]] double progress() const override {
    if (has_arrived()) return kInfinity;
    if (curve_) return curve_->progress() + tolerance_;
    return std::ssize(history_) <= braking_steps_ ? -1 : lines_->progress();
  }
  void step(double limit) override {
    curve_ ? curve_->step(limit) : lines_->step(limit);
    history_.push_back(progress());
    limits_.push_back(limit);
  }

  /// Gives the moves the times from which it could enter them, and at which it left them.
  void stamp(Route& route) const {
    const double dt = world_->problem.dt;
    double total = 0, progress = 0;
    for (const Move& move : route) total += agent_->vehicle->progress(move.segment);
    std::size_t step = 0;
    const auto time_at = [&](double mark) {
      while (step + 2 < history_.size() && history_[step + 1] < mark) ++step;
      if (history_.size() < 2) return 0.0;
      const double before = history_[step], gain = std::min(history_[step + 1], total + tolerance_) - before;
      return dt * (static_cast<double>(step) + (gain > 0 ? std::clamp((mark - before) / gain, 0.0, 1.0) : 1));
    };
    double time = 0;
    std::size_t allowed = 0;  // the first step in which it may be on the move
    for (Move& move : route) {
      const double span = agent_->vehicle->progress(move.segment);
      while (span > 0 && allowed < limits_.size() && limits_[allowed] <= progress) ++allowed;
      move.depart = std::max(time, dt * static_cast<double>(allowed));
      move.arrive = time = std::max(move.depart, time_at(progress += span));
    }
  }

  Trajectory finish() {
    if (!curve_) {
      come_to_rest(end_, 5 * tolerance_);
      const auto& [robot, dynamics] = world_->holonomic.at(agent_->index);
      return dynamics->trajectory(robot, motion_);
    }
    Trajectory trajectory;
    trajectory.states.resize(std::ssize(curve_->poses), 3);
    trajectory.controls.resize(std::ssize(curve_->commands), 2);
    double* state = trajectory.states.data();
    for (const Pose& pose : curve_->poses)
      state = std::ranges::copy(std::array{pose.x, pose.y, pose.heading}, state).out;
    double* control = trajectory.controls.data();
    for (const Command& command : curve_->commands)
      control = std::ranges::copy(std::array{command.speed, command.turn}, control).out;
    return trajectory;
  }

 private:
  void come_to_rest(Vec2 place, double precision) {
    const auto& [robot, dynamics] = world_->holonomic.at(agent_->index);
    if (dynamics->arrive({place.x, place.y, 0}, precision, motion_)) return;
    throw NoPlan(message("robot ", robot.name, " cannot be steered to rest"), {agent_->index},
                 {place.x, place.y, 0});
  }

  const World* world_;
  const Agent* agent_;
  double tolerance_;  ///< it counts as this much farther than it is, since it stops a little short
  Vec2 end_;
  std::optional<CurveFollower> curve_;
  std::unique_ptr<Follower> lines_;
  int braking_steps_ = 0;  ///< in which a linear model comes to rest at the start of its route
  Motion motion_;
  std::vector<double> limits_;         ///< of each step
  std::vector<double> history_ = {0};  ///< its progress at each step
};

/// For each of the robot's moves, the last claim of each other path that is there before it.
std::vector<Precedence> list_waits(const Reservations& table, int robot, int robots, double dt) {
  std::vector<Precedence> waits;
  std::vector<const Claim*> awaited(table.slots());
  for (const Claim& claim : table.path(robot)->claims) {
    if (claim.to == claim.from) continue;  // the moves before and after it cover a robot that stands
    const double begin = claim.begin + 100 * time_tolerance(claim.begin);
    table.for_each_visit(claim.footprint, -kInfinity, begin, [&](const Reservations::Visit& visit) {
      const Claim*& known = awaited[visit.slot];
      for (auto i = visit.last - visit.first;
           i >= 0 && visit.slot != robot && (known == nullptr || visit.first + i > known); --i) {
        const Claim& other = visit.first[i];
        if (other.end > begin || !other.footprint.overlaps(claim.footprint)) continue;
        known = &other;
        waits.push_back(visit.slot < robots
                            ? Precedence{claim.from, visit.slot, other.to}
                            : Precedence{claim.from, Precedence::kTraffic, other.end / dt - 1e-6});
      }
    });
  }
  return waits;
}

void run_drivers(const World& world, std::span<const std::unique_ptr<Follower>> drivers,
                 std::span<const int> robots, const std::vector<std::vector<Precedence>>& waits) {
  try {
    follow_in_order(drivers, waits, world.deadline);
  } catch (const OffRoadmap& failure) {
    const Robot& robot = world.problem.robots[robots[failure.robot]];
    throw NoPlan(message("robot ", robot.name, " ", failure.what()), {robots[failure.robot]}, robot.goal);
  }
}

}  // namespace

void time_unhindered(const World& world, const Agent& agent, Route& route) {
  const std::unique_ptr<Follower> driver = std::make_unique<Driver>(world, agent, route.at(0).from, route);
  run_drivers(world, {&driver, 1}, {&agent.index, 1}, {{}});
  static_cast<const Driver&>(*driver).stamp(route);
}

TeamMotion drive_team(const World& world, const Reservations& table) {
  std::vector<std::unique_ptr<Follower>> drivers;
  std::vector<int> robots;
  std::vector<std::vector<Precedence>> waits;
  for (const Agent& agent : world.agents) {
    if (world.deadline.expired()) throw OutOfTime();
    drivers.push_back(std::make_unique<Driver>(world, agent, agent.start, table.path(agent.index)->route));
    robots.push_back(agent.index);
    waits.push_back(list_waits(table, agent.index, static_cast<int>(world.agents.size()), world.problem.dt));
  }
  run_drivers(world, drivers, robots, waits);
  TeamMotion motion;
  for (const int robot : robots) {
    auto& driver = static_cast<Driver&>(*drivers[robot]);
    driver.stamp(motion.routes.emplace_back(table.path(robot)->route));
    motion.plan.robots.push_back(driver.finish());
  }
  return motion;
}

}  // namespace ccmrmp::wheeled
