#include "ccmrmp/wheeled/joint_search.hpp"

#include <numeric>

namespace ccmrmp::wheeled {
namespace {

class JointTree {
 public:
  JointTree(RoutePlanner& planner, std::span<const int> group, std::span<const Constraint> constraints,
            std::span<const int> levels)
      : planner_(planner),
        group_(group),
        constraints_(constraints),
        levels_(levels),
        nodes_{{std::vector<Route>(group.size()), 0}} {}

  /// Plans everyone from the newest node.
  std::optional<Paths> connect() {
    const Node& node = nodes_.back();
    std::vector<std::size_t> order(group_.size());
    std::iota(order.begin(), order.end(), 0);
    for (std::size_t i = order.size(); i > 1; --i)
      std::swap(order[i - 1], order[planner_.random.below(static_cast<int>(i))]);
    // Those who are planned later may set out sooner, to get out of the way.
    const double stagger =
        connections_++ == 0 ? 0 : std::ldexp(escape_seconds(), planner_.random.below(4) - 1);
    const auto departure = [&](std::size_t rank) {
      return node.time + stagger * static_cast<double>(order.size() - 1 - rank);
    };
    RoutePlanner::Scope scope(planner_);
    for (std::size_t rank = 0; rank < order.size(); ++rank)
      scope.put(group_[order[rank]], std::make_shared<Path>(agent(order[rank]), node.routes[order[rank]], 0,
                                                            departure(rank) + escape_seconds()));
    Paths paths(group_.size());
    for (std::size_t rank = 0; rank < order.size(); ++rank) {
      const std::size_t member = order[rank];
      std::optional<Route> route =
          continued(node, member, departure(rank), agent(member).goal, connections_ == 1 ? 1 : 0.3);
      if (!route) return std::nullopt;
      const double cost = route->empty() ? 0 : route->back().arrive;
      paths[member] = std::make_shared<Path>(agent(member), std::move(*route), cost);
      scope.put(group_[member], paths[member]);
    }
    return paths;
  }

  /// Tries to add a node.
  bool extend() {
    constexpr double kPatience = 0.1;  // another place is as good, so a search for this one gives up soon
    Random& random = planner_.random;
    Node node = random.chance(0.4) ? nodes_.back() : nodes_[random.below(static_cast<int>(nodes_.size()))];
    const std::size_t member = random.below(static_cast<int>(group_.size()));
    RoutePlanner::Scope scope(planner_);
    for (std::size_t other = 0; other < group_.size(); ++other)
      scope.put(group_[other],
                other == member ? nullptr : std::make_shared<Path>(agent(other), node.routes[other], 0));
    const std::optional<Pose> place = draw_place(agent(member), pose(node, member), node.time);
    if (!place) return false;
    std::optional<Route> route = continued(node, member, node.time, {{*place}, true}, kPatience);
    if (!route || route->empty()) return false;
    node.time = std::max(node.time, route->back().arrive);
    node.routes[member] = std::move(*route);
    nodes_.push_back(std::move(node));
    return true;
  }

 private:
  /// All members stand at the ends of their routes by `time`.
  struct Node {
    std::vector<Route> routes;
    double time;
  };

  [[nodiscard]] const Agent& agent(std::size_t member) const { return planner_.world.agents[group_[member]]; }
  [[nodiscard]] Pose pose(const Node& node, std::size_t member) const {
    return node.routes[member].empty() ? agent(member).start : node.routes[member].back().to();
  }
  [[nodiscard]] double escape_seconds() const {
    double most = 0;
    for (std::size_t member = 0; member < group_.size(); ++member)
      most = std::max(most, agent(member).vehicle->escape_seconds());
    return most;
  }

  std::optional<Route> continued(const Node& node, std::size_t member, double time, const Goal& goal,
                                 double patience) {
    RoutePlanner::Scope scope(planner_);
    scope.constrain(group_[member], constraints_);
    SearchSettings settings = planner_.settings(levels_[group_[member]], true);
    settings.patience = patience;
    std::optional<Route> route =
        planner_.plan({agent(member), pose(node, member), time, goal}, settings).route;
    if (route) route->insert(route->begin(), node.routes[member].begin(), node.routes[member].end());
    return route;
  }

  /// Where a random walk on the guide grid ends that keeps to one direction and passes no other member.
  std::optional<Pose> draw_place(const Agent& mover, const Pose& from, double time) {
    GuideGrid& grid = planner_.world.guide(*mover.vehicle, 0);
    Random& random = planner_.random;
    const double width = mover.vehicle->body.half_width() + mover.least_margin();
    const Body disc({}, mover.vehicle->body.half_width());
    const auto is_free = [&](Vec2 point) {
      return planner_.table.is_free({disc, {point.x, point.y, 0}, {}, mover.robot_margin()}, 2 * time + 1e6,
                                    kInfinity);
    };
    int vertex = GuideGrid::kNone;
    grid.for_each_near(position(from), Vec2{1, 1} * grid.side(), [&](int near) {
      if (vertex == GuideGrid::kNone ||
          (grid[near].point - position(from)).norm() < (grid[vertex].point - position(from)).norm())
        vertex = near;
    });
    if (vertex == GuideGrid::kNone) return std::nullopt;
    std::vector<int> seen = {vertex};
    Vec2 way = unit(random.uniform(0, 2 * kPi));
    const double cells = mover.vehicle->size * std::exp2(random.uniform(0.5, 5.5)) / grid.side();
    while (static_cast<double>(seen.size()) < cells + 1) {
      int next = GuideGrid::kNone;
      double best = -kInfinity;
      for (const GuideGrid::Edge& edge : grid.edges(vertex)) {
        if (edge.to == GuideGrid::kNone || edge.clearance < width || std::ranges::count(seen, edge.to) > 0)
          continue;
        const double gain =
            (grid[edge.to].point - grid[vertex].point).dot(way) / grid.side() + random.uniform();
        if (gain <= best || !is_free(grid[edge.to].point)) continue;
        best = gain;
        next = edge.to;
      }
      if (next == GuideGrid::kNone) break;
      const Vec2 blend = way + (grid[next].point - grid[vertex].point) * (0.3 / grid.side());
      way = blend * (1 / std::max(blend.norm(), 1e-9));
      seen.push_back(vertex = next);
    }
    if (seen.size() == 1) return std::nullopt;
    return Pose{grid[vertex].point.x, grid[vertex].point.y, way.angle()};
  }

  RoutePlanner& planner_;
  std::span<const int> group_;
  std::span<const Constraint> constraints_;
  std::span<const int> levels_;
  std::vector<Node> nodes_;
  int connections_ = 0;
};

}  // namespace

std::optional<Paths> search_jointly(RoutePlanner& planner, std::span<const int> group,
                                    std::span<const Constraint> constraints, std::span<const int> levels,
                                    int extensions) {
  constexpr int kOrdersFromStart = 4;
  JointTree tree(planner, group, constraints, levels);
  std::optional<Paths> paths;
  for (int i = -kOrdersFromStart; i < extensions && !paths; ++i) {
    if (planner.world.deadline.expired()) throw OutOfTime();
    if (i < 0 || tree.extend()) paths = tree.connect();
  }
  return paths;
}

}  // namespace ccmrmp::wheeled
