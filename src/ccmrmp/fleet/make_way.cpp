#include "ccmrmp/fleet/make_way.hpp"

#include <queue>
#include <utility>

#include "ccmrmp/fleet/tuning.hpp"

namespace ccmrmp::fleet {
namespace {

using wheeled::GuideGrid;
using Way = std::vector<RoundedBox>;

class WayMaker {
 public:
  WayMaker(const WayRequest& request, wheeled::World& world, const Schedule& schedule,
           const wheeled::Reservations& table, std::span<const std::uint8_t> is_fixed, Random& random)
      : request_(request),
        world_(world),
        schedule_(schedule),
        table_(table),
        is_fixed_(is_fixed),
        random_(random) {}

  WayResult run() {
    const int robot = request_.agent.index;
    const double size = request_.agent.vehicle->size;
    reset();
    const std::optional<Way> first = request_.route != nullptr ? way_of(*request_.route) : way_to_goal();
    if (!first) return {std::nullopt, work_};
    if (clear(robot, *first)) return {std::move(asides_), work_};
    for (int retreat = 1; retreat <= kFleet.retreats; ++retreat) {
      reset();
      kept_clear_ = *first;
      if (!push(robot, size * std::exp2(0.75 * (retreat + random_.uniform())))) continue;
      kept_clear_.clear();
      if (const std::optional<Way> way = way_to_goal(); way && clear(robot, *way))
        return {std::move(asides_), work_};
    }
    return {std::nullopt, work_};
  }

 private:
  struct Place {
    Vec2 origin;
    RoundedBox box;
    bool is_fixed;  ///< stalled, or waiting for the robot that is being pushed
  };
  struct Label {
    float distance = std::numeric_limits<float>::infinity(), toll = 0;
    int previous = GuideGrid::kNone;
    bool is_settled = false, is_kept_clear = false;
  };

  void reset() {
    places_.clear();
    for (int robot = 0; robot < schedule_.robots(); ++robot)
      places_.push_back(
          {position(schedule_[robot].parked.from), schedule_[robot].parked.box, is_fixed_[robot] != 0});
    asides_.clear();
    kept_clear_.clear();
    pushes_ = 0;
  }

  [[nodiscard]] GuideGrid& grid_of(int robot) const {
    return world_.guide(*world_.agents[robot].vehicle, robot == request_.agent.index ? request_.level : 0);
  }
  /// The radius that a robot needs to pass, and that which it needs to stand facing any way.
  [[nodiscard]] double passing_room(int robot) const {
    const Agent& agent = world_.agents[robot];
    return agent.vehicle->body.half_width() + agent.robot_margin() + request_.slack * agent.vehicle->size;
  }
  [[nodiscard]] double standing_room(int robot) const {
    return world_.agents[robot].vehicle->body.reach() + world_.agents[robot].robot_margin();
  }

  Label& label(int vertex) {
    if (vertex >= std::ssize(labels_)) labels_.resize(vertex + vertex / 2 + 1);
    return labels_[vertex];
  }

  template <class Visit>
  void for_each_within(GuideGrid& grid, const RoundedBox& box, double room, const Visit& visit) {
    const double rim = room + grid.side(), reach = box.radius + room;
    grid.for_each_near(box.center, box.extent() + Vec2{rim, rim}, [&](int vertex) {
      if (box.offset_of(grid[vertex].point).squared() < reach * reach) visit(label(vertex));
    });
  }

  /// Clears the labels, and puts tolls where the others are.
  void mark_parked(int robot, GuideGrid& grid) {
    labels_.assign(grid.size(), {});
    const double toll = kFleet.push_cost * grid.side();
    for (int other = 0; other < std::ssize(places_); ++other) {
      if (other == robot) continue;
      for_each_within(grid, places_[other].box, passing_room(robot), [&](Label& under) {
        under.toll += static_cast<float>(places_[other].is_fixed ? kInfinity : toll);
      });
    }
    work_ += std::ssize(places_) / 4 + grid.size() / 512;
  }

  /// A* from the robot's place to the vertex for which the distance and finish(vertex) add up to least.
  /// to_go(point) must not exceed what is left of that sum.
  template <class Finish, class Estimate>
  std::optional<Way> search(int robot, GuideGrid& grid, const Finish& finish, const Estimate& to_go) {
    const Agent& agent = world_.agents[robot];
    const double half_width = agent.vehicle->body.half_width();
    std::priority_queue<std::pair<double, int>, std::vector<std::pair<double, int>>, std::greater<>> open;
    const auto offer = [&](int vertex, double distance, int previous) {
      Label& known = label(vertex);
      distance += known.toll;
      if (known.is_settled || distance >= known.distance) return;
      known.distance = static_cast<float>(distance);
      known.previous = previous;
      open.emplace(distance + to_go(grid[vertex].point), vertex);
    };
    const Vec2 origin = places_[robot].origin;
    for (int cells = 1; cells <= 2 && open.empty(); ++cells) {
      grid.for_each_near(origin, Vec2{1, 1} * (cells * grid.side()), [&](int vertex) {
        const double apart = (grid[vertex].point - origin).norm();
        if (apart <= grid[vertex].clearance + half_width) offer(vertex, apart, GuideGrid::kNone);
      });
    }
    double least = kInfinity;
    int best = GuideGrid::kNone;
    long settled = 0;
    for (; !open.empty() && open.top().first < least; ++settled) {
      const int vertex = open.top().second;
      open.pop();
      if (std::exchange(labels_[vertex].is_settled, true)) continue;
      const double distance = labels_[vertex].distance;
      if (const double total = distance + finish(vertex); total < least) {
        least = total;
        best = vertex;
      }
      for (const GuideGrid::Edge& edge : grid.edges(vertex)) {
        const double room = edge.clearance - half_width;
        if (edge.to == GuideGrid::kNone || room < least_room(agent)) continue;
        offer(edge.to, distance + edge.length * (1 + kFleet.push_cost * std::max(0.0, 1 - room / agent.tube)),
              vertex);
      }
    }
    work_ += settled / 12;
    if (best == GuideGrid::kNone) return std::nullopt;
    Way way;
    for (int vertex = best; vertex != GuideGrid::kNone; vertex = labels_[vertex].previous)
      way.push_back({grid[vertex].point, {1, 0}, {}, passing_room(robot)});
    std::ranges::reverse(way);
    return way;
  }

  [[nodiscard]] Way way_of(const Route& route) const {
    Way way;
    for (const Move& move : route) way.push_back(request_.agent.footprint(move.from, move.segment).box);
    return way;
  }

  std::optional<Way> way_to_goal() {
    const Agent& agent = request_.agent;
    const Vec2 goal = position(agent.goal.spots[0]);
    RoundedBox parking = agent.footprint(agent.goal.spots[0]).box;
    for (int other = 0; other < std::ssize(places_); ++other) {
      if (is_fixed_[other] != 0 && distance(places_[other].box, parking, 0) < 0) return std::nullopt;
    }
    GuideGrid& grid = grid_of(agent.index);
    mark_parked(agent.index, grid);
    const auto to_go = [&](Vec2 point) { return (point - goal).norm(); };
    const auto finish = [&](int vertex) {
      const double apart = to_go(grid[vertex].point);
      return apart <= std::min(2 * grid.side(), grid[vertex].clearance + agent.vehicle->body.half_width())
                 ? 2 * apart
                 : kInfinity;
    };
    std::optional<Way> way = search(agent.index, grid, finish, to_go);
    parking.radius += request_.slack * agent.vehicle->size;
    if (way) way->push_back(parking);
    return way;
  }

  /// Pushes everyone off a robot's way, and off all the ways that are being cleared.
  bool clear(int robot, const Way& way) {  // NOLINT(misc-no-recursion): most_pushes bounds the depth
    const std::size_t before = kept_clear_.size();
    kept_clear_.insert(kept_clear_.end(), way.begin(), way.end());
    places_[robot].is_fixed = true;
    for (const RoundedBox& part : way) {
      const double reach = part.half.norm() + part.radius;
      for (int other = 0; other < std::ssize(places_); ++other) {
        const RoundedBox& box = places_[other].box;
        const double near = reach + box.half.x + box.half.y + box.radius;
        if (places_[other].is_fixed || (box.center - part.center).squared() >= near * near) continue;
        if (distance(box, part, 0) < 0 && !push(other, 0)) return false;
      }
    }
    work_ += std::ssize(way) * std::ssize(places_) / 512;
    places_[robot].is_fixed = false;
    kept_clear_.resize(before);
    return true;
  }

  /// Moves a robot to a refuge that is at least `least` away.
  bool push(int robot, double least) {  // NOLINT(misc-no-recursion)
    if (++pushes_ > kFleet.most_pushes) return false;
    const Agent& agent = world_.agents[robot];
    const Vehicle& vehicle = *agent.vehicle;
    GuideGrid& grid = grid_of(robot);
    mark_parked(robot, grid);
    const double room = standing_room(robot), detour = kFleet.push_cost * grid.side();
    for (const RoundedBox& part : kept_clear_)
      for_each_within(grid, part, room + grid.side() / 3, [](Label& near) { near.is_kept_clear = true; });
    const Vec2 origin = places_[robot].origin;
    const double ready = schedule_[robot].finish();
    const wheeled::Body turning({}, vehicle.body.reach());
    const std::uint64_t salt = random_.bits();
    const auto finish = [&](int vertex) {
      const GuideGrid::Vertex& place = grid[vertex];
      if (labels_[vertex].is_kept_clear || (place.point - origin).norm() < least ||
          place.clearance < vehicle.body.half_width() + least_room(agent))
        return kInfinity;
      const Footprint floor(turning, {place.point.x, place.point.y, 0}, {}, agent.robot_margin());
      double busy_until = ready;
      bool is_taken = false, is_barred = false;
      table_.for_each_overlap(floor, ready, kInfinity, [&](int other, const wheeled::Claim& claim) {
        if (other == robot) return;
        if (claim.end < kInfinity) busy_until = std::max(busy_until, claim.end);
        if (claim.end == kInfinity && distance(places_[other].box, floor.box, 0) < 0)
          (places_[other].is_fixed ? is_barred : is_taken) = true;
      });
      ++work_;
      const bool is_cramped = place.clearance < vehicle.body.reach() + agent.tube;
      const double chance = Random(salt, vertex).uniform() * (least + 20 * request_.slack * vehicle.size);
      const double wait = kFleet.busy_refuge * vehicle.limits.max_speed * (busy_until - ready);
      return is_barred ? kInfinity
                       : chance + std::min(wait, detour / 4) + (is_taken ? detour : 0) +
                             (is_cramped ? detour / 4 : 0);
    };
    std::optional<Way> way = search(robot, grid, finish, [](Vec2 /*point*/) { return 0.0; });
    if (!way) return false;
    way->back().radius = room;
    const Vec2 refuge = way->back().center,
               approach = refuge - (way->size() > 1 ? way->end()[-2].center : origin);
    if (!clear(robot, *way)) return false;
    places_[robot] = {refuge, way->back(), false};
    asides_.push_back({robot, {refuge.x, refuge.y, approach.angle()}});
    return true;
  }

  const WayRequest& request_;
  wheeled::World& world_;
  const Schedule& schedule_;
  const wheeled::Reservations& table_;
  std::span<const std::uint8_t> is_fixed_;
  Random& random_;
  std::vector<Place> places_;
  std::vector<Aside> asides_;
  Way kept_clear_;
  std::vector<Label> labels_;
  int pushes_ = 0;
  long work_ = 0;
};

}  // namespace

WayResult make_way(const WayRequest& request, wheeled::World& world, const Schedule& schedule,
                   const wheeled::Reservations& table, std::span<const std::uint8_t> is_fixed,
                   Random& random) {
  return WayMaker(request, world, schedule, table, is_fixed, random).run();
}

}  // namespace ccmrmp::fleet
