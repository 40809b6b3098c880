#include "ccmrmp/wheeled/crowd.hpp"

#include "ccmrmp/crowd/roadmap_search.hpp"
#include "ccmrmp/roadmap/draw_roadmap.hpp"
#include "ccmrmp/wheeled/roadmap_route.hpp"
#include "ccmrmp/wheeled/smoothing.hpp"
#include "ccmrmp/wheeled/staging.hpp"

namespace ccmrmp::wheeled {
namespace {

struct RoadmapLevel {
  int lattice;    ///< as choose_frame counts
  bool by_width;  ///< it has room for the robots' widths, but not everywhere for their spins
};
constexpr std::array<RoadmapLevel, 6> kRoadmaps = {
    {{1, false}, {2, false}, {1, true}, {2, true}, {3, false}, {3, true}}};
constexpr int kRoadmapLevels = kRoadmaps.size();

/// The roadmap works with risks. Turning circles with their margins, and a slight spread, make those a step
/// from 1 to 0.
SizeClasses turning_circles(const World& world, bool by_width) {
  constexpr double kSpread = 0.04, kBudget = 0.01;  // tubes; of the roadmap's risks
  std::vector<SizeClass> bodies;
  for (const Agent& agent : world.agents) {
    const Body& body = agent.vehicle->body;
    const double circle = body.reach() + agent.robot_margin(), deviation = kSpread * agent.tube;
    const double radius =
        by_width ? std::min(circle, body.half_width() + std::abs(body.box().center.y) + agent.robot_margin())
                 : circle;
    Spread spread(Vec3(deviation * deviation, deviation * deviation, 0).asDiagonal(), 2);
    spread.round = false;
    bodies.push_back({radius, spread, circle - radius});
  }
  return {bodies, kBudget, 2};
}

Workspace with_parked_traffic(const World& world) {
  Workspace workspace = world.problem.workspace;
  for (const PathPtr& path : world.traffic(0)) {
    const RoundedBox& disc = path->claims.back().footprint.box;
    workspace.obstacles.emplace_back(Sphere{{disc.center.x, disc.center.y, 0}, disc.radius});
  }
  return workspace;
}

}  // namespace

struct Crowd::Layout {
  int level;
  ObstacleIndex index;
  SizeClasses sizes;
  std::optional<FreeSpace> space = {};
  std::optional<Roadmap> roadmap = {};
  std::optional<Instance> instance = {};
  std::vector<Route> openings = {};  ///< by robot: from its start to the roadmap
  double time = 0;                   ///< when those, and all traffic, have ended
  std::vector<int> dockers = {};     ///< those that leave the roadmap short of their goals
};

Crowd::Crowd(Team& team) : team_(&team) {}

Crowd::~Crowd() = default;

bool Crowd::is_congested() const {
  constexpr int kSamples = 400;
  const World& world = team_->planner().world;
  Vec2 low{kInfinity, kInfinity}, high = low * -1;
  double covered = 0, way = 0;
  for (const Agent& agent : world.agents) {
    const double radius = agent.vehicle->body.reach() + agent.robot_margin();
    covered += kPi * radius * radius;
    way += (agent.ends[1].place - agent.ends[0].place).norm() / (2 * radius) / team_->size();
    for (const Agent::End& end : agent.ends) {
      low = {std::min(low.x, end.place.x - 4 * radius), std::min(low.y, end.place.y - 4 * radius)};
      high = {std::max(high.x, end.place.x + 4 * radius), std::max(high.y, end.place.y + 4 * radius)};
    }
  }
  Random random(0);
  double free = 1;
  for (int sample = 0; sample < kSamples; ++sample) {
    const Vec2 point{random.uniform(low.x, high.x), random.uniform(low.y, high.y)};
    free += world.obstacles.inset(point) > 0 &&
                    world.obstacles.nearest(point, 1e-6 * (high.x - low.x)).distance > 0
                ? 1
                : 0;
  }
  const double density = covered / ((high.x - low.x) * (high.y - low.y) * free / kSamples);
  return density > kTuning.congested_density && density * way > kTuning.congested_meetings;
}

std::unique_ptr<Crowd::Layout> Crowd::lay_out(int level) {
  RoutePlanner& planner = team_->planner();
  const World& world = planner.world;
  auto layout = std::make_unique<Layout>(Layout{level, ObstacleIndex(with_parked_traffic(world)),
                                                turning_circles(world, kRoadmaps.at(level).by_width)});
  const FreeSpace& space = layout->space.emplace(layout->index, layout->sizes);
  std::array<Staging, 2> ends;
  for (std::size_t end = 0; end < ends.size(); ++end) {
    std::vector<Vec2> places;
    places.reserve(world.agents.size());
    for (const Agent& agent : world.agents) places.push_back(agent.ends.at(end).place);
    ends.at(end) = choose_staging(planner, space, std::move(places));
  }
  std::vector<Trip> trips;
  std::vector<Goal> stages;
  for (const Agent& agent : world.agents) {
    const Vec2 start = ends[0].places[agent.index], goal = ends[1].places[agent.index];
    trips.push_back({{start.x, start.y, 0}, {goal.x, goal.y, 0}, 0});
    stages.push_back({{{start.x, start.y, agent.start.heading}}, true});
  }
  const auto draw = [&](int lattice) {
    const LatticeFrame frame = choose_frame(layout->index, layout->sizes, trips, lattice);
    layout->roadmap.emplace(draw_roadmap(space, frame, false, team_->pool(), world.deadline));
  };
  int lattice = kRoadmaps.at(level).lattice;
  if (lattice <= 2) {
    // Robots that fill most of a lattice shuffle for long, so the finer one goes first unless walls call for
    // it.
    draw(1);
    const Workspace& workspace = world.problem.workspace;
    const bool has_cells = layout->roadmap->frame().fit == LatticeFrame::Fit::exact &&
                           (workspace.map || !workspace.obstacles.empty());
    if (!has_cells && 2 * team_->size() > layout->roadmap->size()) lattice = 3 - lattice;
  }
  if (lattice > 1) draw(lattice);
  if (world.deadline.expired()) throw OutOfTime();
  layout->instance.emplace(*layout->roadmap, trips, team_->pool(), world.deadline);
  layout->openings.resize(trips.size());
  layout->time =
      transfer(planner, layout->openings, {ends[0].movers.rbegin(), ends[0].movers.rend()}, stages, 0);
  for (const Traffic& other : world.problem.traffic)
    layout->time = std::max(layout->time, static_cast<double>(other.positions.size()) * world.problem.dt);
  layout->dockers = std::move(ends[1].movers);
  return layout;
}

bool Crowd::solve(int round) {
  RoutePlanner& planner = team_->planner();
  const World& world = planner.world;
  const Instance& instance = *layout_->instance;
  const std::uint64_t seed = planner.random.bits();
  LacamResult result =
      search_roadmap(instance, Timing::sequential, round, seed, team_->pool(), world.deadline);
  obstacle_ = {std::move(result.unfinished), "", false};
  if (!result.ticks) return false;
  shorten_ticks(instance, Timing::sequential, *result.ticks, seed, world.deadline);
  MoveSequence sequence(instance, *result.ticks);
  sequence.straighten(world.deadline);

  std::vector<Route> routes = layout_->openings;
  std::vector<int> dockers = layout_->dockers;
  std::vector<Goal> goals;
  double time = layout_->time;
  for (const Agent& agent : world.agents) {
    if (world.deadline.expired()) throw OutOfTime();
    const MoveValidator validator(agent, world.obstacles, planner.table, agent.least_margin());
    const bool arrives =
        follow_roadmap(routes[agent.index], sequence.moves(agent.index), layout_->time, validator);
    if (!arrives && std::ranges::count(dockers, agent.index) == 0) dockers.push_back(agent.index);
    time = std::max(time, layout_->time + sequence.moves(agent.index).back().turn + 1);
    goals.push_back(agent.goal);
  }
  transfer(planner, routes, dockers, goals, time);

  Paths paths;
  for (const Agent& agent : world.agents)
    paths.push_back(std::make_shared<Path>(agent, routes[agent.index], 0));
  team_->assign(paths);
  for (const Agent& agent : world.agents) {
    Route& route = routes[agent.index];
    RoutePlanner::Scope scope(planner);
    scope.hide(agent.index);
    smooth(route, agent, agent.goal.any_heading, world.obstacles, planner.table, world.deadline);
    team_->put(agent.index, std::make_shared<Path>(agent, std::move(route), 0));
  }
  const std::vector<Conflict> conflicts = team_->conflicts();
  if (!conflicts.empty())
    obstacle_ = {{conflicts[0].first, conflicts[0].second}, "comes too near another on the roadmap", false};
  return conflicts.empty();
}

bool Crowd::attempt() {
  constexpr int kFailedRounds = 8;  // in which plans on a roadmap turn out not to fit the bodies
  const int round = attempts_ / kRoadmapLevels, level = attempts_++ % kRoadmapLevels;
  if ((unusable_levels_ >> level & 1U) != 0) return false;
  try {
    if (!layout_ || layout_->level != level) {
      layout_.reset();
      layout_ = lay_out(level);
    }
    return solve(round);
  } catch (const OffRoadmap& failure) {
    if (!layout_ || round >= kFailedRounds) unusable_levels_ |= 1U << level;
    obstacle_ = {{failure.robot}, failure.what(), unusable_levels_ + 1 == 1U << kRoadmapLevels};
  } catch (const OutOfTime&) {
    obstacle_.is_final = true;
  }
  return false;
}

}  // namespace ccmrmp::wheeled
