#include "ccmrmp/fleet/trip.hpp"

#include "ccmrmp/fleet/tuning.hpp"
#include "ccmrmp/wheeled/cost_to_go.hpp"

namespace ccmrmp::fleet {
namespace {

constexpr int kFineLevel = 2;  ///< of resolution; every vehicle has its finer guide grid there

/// A robot that parks within a tube of its spot is in its goal.
wheeled::GoalRegion region_about(const wheeled::World& world, int robot, Vec2 goal,
                                 std::optional<double> heading) {
  const Robot& given = world.problem.robots[robot];
  const Agent& agent = world.agents[robot];
  return {goal, std::max(0.0, given.goal_radius - agent.tube), heading,
          std::max(0.0, given.heading_tolerance - agent.tube / agent.vehicle->body.reach())};
}

/// Why the guide grid has no way that is wide enough, or the empty string.
std::string obstruction(wheeled::World& world, const Agent& agent, int level) {
  const wheeled::Obstacles& obstacles = world.obstacles;
  const wheeled::Reservations nobody(obstacles.low(), obstacles.high(),
                                     (obstacles.high() - obstacles.low()).norm());
  wheeled::CostToGo guide(world.guide(*agent.vehicle, level), agent, nobody, position(agent.start), 0,
                          position(agent.goal.spots[0]), world.deadline);
  if (!guide.has_way()) return "obstacles close every way to it";
  const wheeled::CostToGo::Survey survey = guide.survey();
  if (survey.bottleneck >= least_room(agent) || !agent.vehicle->body.is_box()) return {};
  const auto rounded = [&](double value) { return std::round(value / agent.tube) * agent.tube; };
  return message(std::setprecision(3), "the way is too narrow near ",
                 shown(std::array{rounded(survey.narrowest.x), rounded(survey.narrowest.y)}),
                 ": the robot is ", 2 * agent.vehicle->body.half_width(),
                 " wide, and its noise needs at least ", least_room(agent), " more on each side");
}

std::vector<int> label_components(wheeled::GuideGrid& grid, double least_clearance) {
  std::vector<int> labels(grid.size(), -1), open;
  for (int first = 0; first < grid.size(); ++first) {
    if (labels[first] < 0) open.push_back(labels[first] = first);
    while (!open.empty()) {
      const int vertex = open.back();
      open.pop_back();
      for (const wheeled::GuideGrid::Edge& edge : grid.edges(vertex)) {
        if (edge.to == wheeled::GuideGrid::kNone || edge.clearance < least_clearance || labels[edge.to] >= 0)
          continue;
        labels[edge.to] = first;
        open.push_back(edge.to);
      }
    }
  }
  return labels;
}

}  // namespace

TripMaker::TripMaker(wheeled::World& world) : world_(&world) {
  const Vec2 low = world.obstacles.low(), size = world.obstacles.high() - low;
  for (const Agent& agent : world.agents) {
    for (const int level : {0, kFineLevel}) {
      wheeled::GuideGrid& grid = world.guide(*agent.vehicle, level);
      if (grid.size() > 0 || grid.cells() > kFleet.most_cells) continue;
      grid.for_each_near(low + size * 0.5, size, [](int /*vertex*/) {});
      if (level == 0)
        components_[&grid] = label_components(grid, agent.vehicle->body.half_width() + least_room(agent));
    }
  }
}

/// Whether the components show a way from the start to the goal.
bool TripMaker::is_connected(const Agent& agent) const {
  wheeled::GuideGrid& grid = world_->guide(*agent.vehicle, 0);
  const auto labels = components_.find(&grid);
  if (labels == components_.end()) return false;
  const auto in_sight = [&](const Pose& pose) {
    std::vector<int> found;
    grid.for_each_near(position(pose), Vec2{1, 1} * grid.side(), [&](int vertex) {
      if ((grid[vertex].point - position(pose)).norm() <= grid[vertex].clearance)
        found.push_back(labels->second[vertex]);
    });
    return found;
  };
  const std::vector<int> here = in_sight(agent.start), there = in_sight(agent.goal.spots[0]);
  return std::ranges::find_first_of(here, there) != here.end();
}

// The world has chosen its first goals together, so that neighbours fit.
Trip TripMaker::first(int robot) const {
  const Robot& given = world_->problem.robots[robot];
  const Agent& agent = world_->agents[robot];
  Trip trip = next(robot, agent.start, {given.goal.x(), given.goal.y()}, given.goal_heading);
  trip.goal = agent.goal;
  trip.parking = agent.ends[1];
  return trip;
}

Trip TripMaker::next(int robot, const Pose& from, Vec2 goal, std::optional<double> heading) const {
  wheeled::World& world = *world_;
  const auto refusal = [&](const std::string& reason) {
    return InvalidInput(message("robot '", world.problem.robots[robot].name, "' cannot get to its goal at ",
                                shown(std::array{goal.x, goal.y}), ": ", reason));
  };
  const wheeled::GoalRegion region = region_about(world, robot, goal, heading);
  if (world.obstacles.inset(goal) < -region.slack) throw refusal("that is outside the workspace");
  Agent alone = world.agents[robot];
  alone.index = 0;
  alone.start = from;
  if (choose_goals({&alone, 1}, {&region, 1}, {}, world.obstacles, world.deadline) ||
      world.obstacles.clearance(alone.vehicle->body, alone.goal.spots[0], alone.tube) < least_room(alone))
    throw refusal(
        "wherever it is sure enough to be in that goal, its body is too near an obstacle or a wall");
  Trip trip{region, alone.goal, {}};
  if (!is_connected(alone) && !obstruction(world, alone, 0).empty()) {
    if (const std::string reason = obstruction(world, alone, kFineLevel); !reason.empty())
      throw refusal(reason);
    trip.level = kFineLevel;
  }
  return trip;
}

}  // namespace ccmrmp::fleet
