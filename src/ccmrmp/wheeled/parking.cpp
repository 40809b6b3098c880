#include "ccmrmp/wheeled/parking.hpp"

#include "ccmrmp/base/random.hpp"
#include "ccmrmp/geometry/box_grid.hpp"

namespace ccmrmp::wheeled {
namespace {

constexpr double kAmple = 1.2;      ///< margins; with this much room a spot is as good as any
constexpr double kWidestTube = 10;  ///< tubes; room beyond this is not measured

/// For each disc, the others that it may meet.
std::vector<std::vector<int>> list_neighbours(std::span<const RoundedBox> discs) {
  std::vector<Extent> boxes;
  for (const RoundedBox& disc : discs) {
    const Vec3 center(disc.center.x, disc.center.y, 0);
    boxes.push_back(Extent{center, center}.grown(disc.radius));
  }
  BoxGrid grid;
  grid.build(boxes);
  std::vector<std::vector<int>> neighbours(discs.size());
  grid.for_each_pair([&](int a, int b) {
    neighbours[a].push_back(b);
    neighbours[b].push_back(a);
  });
  return neighbours;
}

/// The distance between two bodies that stand, each at any of its poses, or `limit`.
double gap_between(const Agent& a, const Goal& at_a, const Agent& b, const Goal& at_b, double limit) {
  const Body turning_a({}, a.vehicle->body.reach()), turning_b({}, b.vehicle->body.reach());
  const Body& body_a = at_a.any_heading ? turning_a : a.vehicle->body;
  const Body& body_b = at_b.any_heading ? turning_b : b.vehicle->body;
  for (const Pose& pose_a : at_a.spots) {
    for (const Pose& pose_b : at_b.spots) limit = body_a.distance_to(pose_a, body_b, pose_b, limit);
  }
  return limit;
}

/// Whether two robots that stand are in conflict, or nearly, unless their outlines are looked at.
bool bounds_meet(const Agent& a, const Goal& at_a, const Agent& b, const Goal& at_b) {
  return std::ranges::any_of(at_a.spots, [&](const Pose& pose_a) {
    return std::ranges::any_of(at_b.spots, [&](const Pose& pose_b) {
      return Footprint(a.vehicle->body, pose_a, {}, kAmple * a.robot_margin())
          .overlaps({b.vehicle->body, pose_b, {}, kAmple * b.robot_margin()});
    });
  });
}

/// The clearance of a robot that stands, as MoveValidator counts it.
double wall_room(const Agent& agent, const Goal& at, const Obstacles& obstacles, double limit) {
  const Body turning({}, agent.vehicle->body.reach());
  for (const Pose& pose : at.spots) {
    limit = obstacles.clearance(at.any_heading ? turning : agent.vehicle->body, pose, limit);
    const double inset = obstacles.inset(position(pose));
    if (!obstacles.has_walls() || inset < 0)
      limit = std::min(limit, inset < 0 ? inset : agent.least_margin() + 2 * inset);
  }
  return limit;
}

class GoalChooser {
 public:
  GoalChooser(std::span<Agent> agents, std::span<const GoalRegion> regions, std::span<const Agent> traffic,
              const Obstacles& obstacles)
      : agents_(agents), regions_(regions), traffic_(traffic), obstacles_(obstacles) {
    std::vector<RoundedBox> discs;
    for (Agent& agent : agents) {
      const GoalRegion& region = regions[agent.index];
      agent.goal = {{{region.center.x, region.center.y, region.heading.value_or(agent.start.heading)}}};
      discs.push_back(
          {region.center, {}, {}, region.slack + agent.vehicle->body.reach() + kAmple * agent.tube});
    }
    for (const Agent& other : traffic)
      discs.push_back(
          {position(other.goal.spots[0]), {}, {}, other.vehicle->body.reach() + kAmple * other.tube});
    neighbours_ = list_neighbours(discs);
  }

  /// The room at a goal, in margins, up to kAmple.
  [[nodiscard]] double score(const Agent& agent, const Goal& goal) const {
    double least = wall_room(agent, goal, obstacles_, kAmple * agent.tube) / agent.tube;
    for (const int index : neighbours_[agent.index]) {
      const Agent& other = index < std::ssize(agents_) ? agents_[index] : traffic_[index - agents_.size()];
      const double margins = agent.robot_margin() + other.robot_margin();
      least = gap_between(agent, goal, other, other.goal, least * margins) / margins;
    }
    return least > kAmple * (1 - 1e-9) ? kAmple : least;
  }

  /// Takes the best of some poses, where the others now park. Returns its score.
  double improve(Agent& agent, int round) const {
    constexpr int kHeadings = 36, kDraws = 200;
    const GoalRegion& region = regions_[agent.index];
    double best = score(agent, agent.goal);
    const auto offer = [&](const Pose& pose, double gain) {
      const Goal goal{{pose}};
      const double room = score(agent, goal);
      if (room <= best + gain) return;
      best = room;
      agent.goal = goal;
    };
    if (round == 0 && holds(region, agent.start)) offer(agent.start, -1e-9);
    const bool turns = !region.heading && agent.vehicle->body.arm() > 0;
    for (int i = 0; i < kHeadings && best < kAmple && turns; ++i)
      offer({region.center.x, region.center.y, 2 * kPi * i / kHeadings}, 0);
    Random random(agent.index, round);
    for (int draw = 1; draw <= kDraws && best < kAmple; ++draw) {
      // Ever farther from the middle, and by turns ever nearer to the best so far.
      const double share = 1.0 * draw / kDraws, spread = draw % 2 == 0 ? share : (1 - share) / 4;
      const Pose& known = agent.goal.spots[0];
      const Vec2 place = (draw % 2 == 0 ? region.center : position(known)) +
                         unit(random.uniform(0, 2 * kPi)) *
                             (0.999 * spread * std::min(region.slack, 50 * agent.vehicle->size));
      const double heading = draw % 2 == 0 ? region.heading.value_or(0) : known.heading;
      const Pose pose{place.x, place.y,
                      heading + random.uniform(-1, 1) * (region.heading  ? spread * region.heading_slack
                                                         : draw % 2 == 0 ? kPi
                                                                         : spread)};
      if (holds(region, pose)) offer(pose, 0.01);
    }
    return best;
  }

  /// Lets a robot without a goal heading end in others too, where that costs nobody room.
  void add_headings(Agent& agent) const {
    constexpr int kHeadings = 8;
    const Pose spot = agent.goal.spots[0];
    if (regions_[agent.index].heading) return;
    const double room = score(agent, agent.goal);
    if (score(agent, {{spot}, true}) >= room) {
      agent.goal.any_heading = true;
      return;
    }
    for (int i = 1; i < kHeadings; ++i) {
      const Pose pose{spot.x, spot.y, spot.heading + 2 * kPi * i / kHeadings};
      if (score(agent, {{pose}}) >= 0.9 * room) agent.goal.spots.push_back(pose);
    }
  }

 private:
  static bool holds(const GoalRegion& region, const Pose& pose) {
    return (position(pose) - region.center).norm() <= region.slack &&
           (!region.heading || std::abs(turn_between(*region.heading, pose.heading)) <= region.heading_slack);
  }

  std::span<Agent> agents_;
  std::span<const GoalRegion> regions_;
  std::span<const Agent> traffic_;
  const Obstacles& obstacles_;
  std::vector<std::vector<int>> neighbours_;
};

}  // namespace

// Coordinate ascent: one robot after another takes the pose with most room.
std::optional<int> choose_goals(std::span<Agent> agents, std::span<const GoalRegion> regions,
                                std::span<const Agent> traffic, const Obstacles& obstacles,
                                const Deadline& deadline) {
  constexpr int kRounds = 2, kRoundsInContact = 30;
  const GoalChooser chooser(agents, regions, traffic, obstacles);
  double least = 0;
  for (int round = 0; least < kAmple && round < (least > kTuning.narrowest ? kRounds : kRoundsInContact);
       ++round) {
    least = kAmple;
    for (Agent& agent : agents) {
      if (deadline.expired()) throw OutOfTime();
      least = std::min(least, chooser.improve(agent, round));
    }
  }
  for (Agent& agent : agents) {
    if (chooser.score(agent, agent.goal) <= 0) return agent.index;
    chooser.add_headings(agent);
  }
  return std::nullopt;
}

void measure_ends(std::span<Agent> agents, std::span<Agent> traffic, const Obstacles& obstacles) {
  // What is kept of the room there; the rest lets the robot turn away.
  constexpr double kFromWalls = 0.7, kFromEachRobot = 0.4;
  std::vector<Agent*> all;
  for (const std::span<Agent> some : {agents, traffic}) {
    for (Agent& agent : some) all.push_back(&agent);
  }
  for (std::size_t end = 0; end < 2; ++end) {
    std::vector<Goal> poses;
    std::vector<RoundedBox> discs;
    for (const Agent* agent : all) {
      poses.push_back(end == 0 ? Goal{{agent->start}} : agent->goal);
      discs.push_back({position(poses.back().spots[0]),
                       {},
                       {},
                       agent->vehicle->body.reach() + kWidestTube * agent->tube});
    }
    const std::vector<std::vector<int>> neighbours = list_neighbours(discs);
    for (std::size_t i = 0; i < all.size(); ++i) {
      Agent& agent = *all[i];
      double gap = 2 * kWidestTube * agent.tube;
      bool needs_outline = false;
      for (const int other : neighbours[i]) {
        gap = gap_between(agent, poses[i], *all[other], poses[other], gap);
        needs_outline = needs_outline || bounds_meet(agent, poses[i], *all[other], poses[other]);
      }
      const double room = wall_room(agent, poses[i], obstacles, kWidestTube * agent.tube);
      agent.ends.at(end) = {discs[i].center, kFromWalls * std::max(room, 0.0),
                            kFromEachRobot * std::max(gap, 0.0), needs_outline};
    }
  }
}

}  // namespace ccmrmp::wheeled
