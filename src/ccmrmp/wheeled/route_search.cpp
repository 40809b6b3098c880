#include "ccmrmp/wheeled/route_search.hpp"

#include <ranges>

#include "ccmrmp/wheeled/search_tree.hpp"

namespace ccmrmp::wheeled {
namespace {

constexpr double kAfterAll = 1e9;  ///< seconds; the time of the tree from the goal

Pose turned_about(const Pose& pose) { return {pose.x, pose.y, pose.heading + kPi}; }

Vec2 anchor_of(const Vehicle& vehicle, const Pose& pose) {
  return position(pose) + unit(pose.heading).left() * vehicle.body.box().center.y;
}

/// The expanded node of a tree that looks easiest to drive to from a pose of the other tree, or -1.
int find_partner(const SearchTree& tree, const SearchTree::Node& node, const Vehicle& vehicle) {
  constexpr std::size_t kMostLooks = 300;
  const std::span<const int> all = tree.expanded();
  const std::size_t stride = all.size() / kMostLooks + 1;
  const double radius = vehicle.turning_radius;
  double least = kInfinity;
  int best = -1;
  for (std::size_t i = all.size() % stride; i < all.size(); i += stride) {
    const SearchTree::Node& other = tree[all[i]];
    const Vec2 offset = position(other.pose) - position(node.pose);
    const double apart = offset.norm();
    if (other.parent < 0 || apart > 4 * radius) continue;
    // The trees face opposite ways. One arc joins two poses whose mean heading is along the line between
    // them.
    const Vec2 mean = node.facing - other.facing;
    const double aside = std::abs(offset.cross(mean)) / 2, turn = (node.facing + other.facing).norm();
    const double estimate = std::max(apart, radius * turn) + 2 * std::sqrt(aside * radius) +
                            radius * turn * turn + 0.4 * other.cost * vehicle.limits.max_speed +
                            (offset.dot(mean) < 0 && !vehicle.can_reverse() ? 2 * kPi * radius : 0);
    if (estimate < least) {
      least = estimate;
      best = all[i];
    }
  }
  return best;
}

class RouteSearch {
 public:
  RouteSearch(const Query& query, const SearchSettings& settings, const Obstacles& obstacles,
              const Reservations& table, GuideGrid& grid, const Deadline& deadline)
      : query_(query),
        settings_(settings),
        vehicle_(*query.agent.vehicle),
        deadline_(deadline),
        guide_(grid, query.agent, table, anchor_of(vehicle_, query.start), query.time,
               anchor_of(vehicle_, query.goal.spots[0]), deadline),
        survey_(guide_.survey()),
        validator_(query.agent, obstacles, table, margin()),
        mirrored_(query.agent),
        mirrored_validator_(mirrored_, obstacles, table, validator_.margin),
        forward_(validator_, guide_, settings.resolution, settings.weight, query.time,
                 goal_is_free() - query.time) {
    std::swap(mirrored_.vehicle, mirrored_.mirrored);
  }

  SearchResult run() {
    const int level = settings_.resolution.level;
    double budget = expansion_budget(survey_.cells, level, settings_.patience);
    // Little is spent where the guide says that there is no way: through a slit, or past a robot that has
    // parked.
    if (!guide_.has_way() || survey_.bottleneck < query_.agent.least_margin()) budget /= 10;
    budget = std::min(budget / (survey_.is_too_late      ? 50
                                : survey_.parked.empty() ? 1
                                                         : 4),
                      kTuning.most_expansions);
    if ((guide_.has_way() || level > 0) && goal_is_free() < kInfinity) forward_.add_root(query_.start);
    const double good_enough = vehicle_.size / vehicle_.limits.max_speed;
    long pops = 0, back_pops = 0;
    for (; !forward_.is_exhausted() && cost_ > forward_.bound() + good_enough && pops < budget; ++pops) {
      if (pops % 128 == 127 && deadline_.expired()) throw OutOfTime();
      const bool had_route = route_.has_value();
      const bool is_stalled = !route_ && pops > kTuning.stall_per_cell * (survey_.cells + 25);
      const auto order = is_stalled ? static_cast<Order>(pops % 3) : Order::cheapest;
      --pause_;
      if (const int node = forward_.pop(order); node >= 0) visit_forward(node);
      if (pops == 0 && !route_) plant_backward_tree();
      // Once the goal is known to be open, what is left to find is the timing.
      if (backward_ && !backward_->is_exhausted() && (route_ || !is_joined_ || pops % 8 == 0)) {
        ++back_pops;
        if (const int node =
                backward_->pop(is_stalled && back_pops % 2 == 0 ? Order::newest : Order::cheapest);
            node >= 0)
          visit_backward(node);
      }
      if (route_ && !had_route) budget = std::min(budget, 1.5 * pops + budget / 8);
    }
    const bool is_narrow = survey_.bottleneck < query_.agent.tube;
    return {std::move(route_), is_narrow ? survey_.narrowest : nearest_,
            guide_.has_way() ? survey_.bottleneck : -kInfinity, survey_.parked,
            pops + back_pops + guide_.work() / 16};
  }

 private:
  using Order = SearchTree::Order;

  /// The whole tube, unless the way is narrower or a search with it has failed.
  [[nodiscard]] double margin() const {
    const Agent& agent = query_.agent;
    const double wanted = agent.tube * std::pow(0.75, settings_.resolution.level);
    return std::max(agent.least_margin(), std::min(wanted, 0.85 * survey_.bottleneck));
  }

  /// The time from which the robot can stay in its goal.
  [[nodiscard]] double goal_is_free() const {
    double time = kInfinity;
    for (const Pose& spot : query_.goal.spots)
      time = std::min(time,
                      validator_.table.blocked_until(query_.agent.footprint(spot), query_.time, kInfinity));
    return std::max(time, query_.time);
  }

  void plant_backward_tree() {
    const Goal& goal = query_.goal;
    const double room = vehicle_.body.reach() + validator_.margin;
    const bool can_turn =
        vehicle_.can_spin() && (vehicle_.body.arm() == 0 ||
                                validator_.obstacles.nearest(position(goal.spots[0]), room).distance >= room);
    if (settings_.resolution.level == 0 && can_turn) return;
    back_guide_.emplace(guide_.grid(), mirrored_, validator_.table, anchor_of(vehicle_, goal.spots[0]),
                        kAfterAll, anchor_of(vehicle_, query_.start), deadline_);
    backward_.emplace(mirrored_validator_, *back_guide_, settings_.resolution, settings_.weight, kAfterAll,
                      0);
    for (const Pose& spot : goal.spots) backward_->add_root(turned_about(spot));
    for (int quarter = 1; goal.any_heading && quarter < 4; ++quarter)
      backward_->add_root(
          {goal.spots[0].x, goal.spots[0].y, goal.spots[0].heading + kPi + quarter * kPi / 2});
  }

  /// Whether to try a connection over this distance now: always if it is short, and else now and then.
  bool is_due(double apart, double to_go, int& countdown) const {
    const double near =
        vehicle_.can_spin() ? 2.5 * guide_.grid().side() + vehicle_.size : 4 * vehicle_.turning_radius;
    if (apart < near) return true;
    if (--countdown > 0 || (vehicle_.can_spin() && to_go * vehicle_.limits.max_speed > 1.1 * apart + near))
      return false;
    countdown = static_cast<int>(std::min(4 * apart / near, 1e6));
    return true;
  }

  void visit_forward(int node) {
    const SearchTree::Node from = forward_[node];
    if (from.to_go < least_to_go_) {
      least_to_go_ = from.to_go;
      nearest_ = position(from.pose);
    }
    const Goal& goal = query_.goal;
    if (is_due((position(goal.spots[0]) - position(from.pose)).norm(), from.to_go, countdown_)) {
      connections_.clear();
      for (const Pose& spot : goal.spots) add_connections(from, {spot, !goal.any_heading});
      if (!vehicle_.can_spin() && !connections_.empty() && forward_.defer(node, connections_[0].cost)) return;
      try_connections(node, -1);
    }
    if (const int partner = backward_ && pause_ <= 0 ? find_partner(*backward_, from, vehicle_) : -1;
        partner >= 0)
      join(node, partner);
    forward_.expand(node);
  }

  void visit_backward(int node) {
    const SearchTree::Node to = (*backward_)[node];
    if (is_due((position(query_.start) - position(to.pose)).norm(), to.to_go, back_countdown_)) {
      connections_.clear();
      add_connections(forward_[0], {turned_about(to.pose)});
      if (!vehicle_.can_spin() && !connections_.empty() && backward_->defer(node, connections_[0].cost))
        return;
      try_connections(0, node);
    }
    if (const int partner = pause_ <= 0 ? find_partner(forward_, to, vehicle_) : -1; partner >= 0)
      join(partner, node);
    backward_->expand(node);
  }

  void join(int node, int back_node) {
    connections_.clear();
    add_connections(forward_[node], {turned_about((*backward_)[back_node].pose)});
    try_connections(node, back_node);
  }

  /// Keeps `connections_` in order of cost.
  void add_connections(const SearchTree::Node& from, const Target& to) {
    if (vehicle_.can_spin()) connect_by_spins(vehicle_, from.pose, to, from.drive, connections_);
    if (!vehicle_.can_spin() || (settings_.resolution.level > 0 && vehicle_.body.arm() > 0))
      connect_by_arcs(vehicle_, from.pose, to, vehicle_.turning_radius, from.drive, connections_);
    std::ranges::stable_sort(connections_, {}, &Connection::cost);
  }

  /// From a node of the forward tree to the goal, by way of a node of the other tree unless that is -1.
  void try_connections(int node, int back_node) {
    const SearchTree::Node& from = forward_[node];
    const double known = from.cost + (back_node < 0 ? 0 : (*backward_)[back_node].cost);
    const bool is_direct = node == 0 && back_node < 0;
    if (back_node >= 0 && pause_ > 0) return;
    for (const Connection& connection : connections_ | std::views::take(is_direct ? 8 : 2)) {
      if (known + connection.cost >= cost_) return;
      moves_.clear();
      if (!validator_.may_be_clear(from.pose, connection.curve) ||
          !validator_.append(moves_, from.pose, connection.curve, from.drive))
        continue;
      Curve curve(connection.curve.begin(), connection.curve.end());
      for (int back = back_node; back >= 0; back = (*backward_)[back].parent) {
        for (const Segment& segment : std::views::reverse((*backward_)[back].step.curve))
          curve.push_back({segment.length, -segment.turn});
      }
      if (back_node >= 0) {  // the rest has been checked, but from its other end
        moves_.clear();
        const MoveValidator lenient(query_.agent, validator_.obstacles, validator_.table,
                                    validator_.margin / 2);
        if (!lenient.append(moves_, from.pose, curve, from.drive)) continue;
      }
      is_joined_ = true;
      pause_ = std::ssize(moves_) / 2;
      const Effort effort = vehicle_.effort(curve, from.drive);
      const double untimed = from.cost + effort.cost - effort.seconds + validator_.penalty(moves_);
      if (moves_.empty()
              ? from.until < kInfinity
              : !validator_.schedule(moves_, from.arrival, from.arrival + cost_ - untimed, kInfinity))
        continue;
      cost_ = untimed + (moves_.empty() ? 0 : moves_.back().arrive - from.arrival);
      route_ = forward_.route_to(node);
      route_->insert(route_->end(), moves_.begin(), moves_.end());
    }
  }

  Query query_;
  SearchSettings settings_;
  const Vehicle& vehicle_;
  const Deadline& deadline_;
  CostToGo guide_;
  CostToGo::Survey survey_;
  MoveValidator validator_;
  Agent mirrored_;
  MoveValidator mirrored_validator_;
  SearchTree forward_;
  std::optional<CostToGo> back_guide_;
  std::optional<SearchTree> backward_;
  std::optional<Route> route_;
  double cost_ = kInfinity, least_to_go_ = kInfinity;
  Vec2 nearest_ = position(query_.start);
  int countdown_ = 0, back_countdown_ = 0;
  long pause_ =
      0;  ///< expansions until the trees are joined again, so that long joins take no more time than they
  bool is_joined_ = false;  ///< some connection has been clear of obstacles
  std::vector<Connection> connections_;
  Route moves_;
};

}  // namespace

double expansion_budget(double cells, int level, double patience) {
  return (kTuning.base_expansions + kTuning.expansions_per_cell * cells) * patience *
         std::pow(kTuning.level_growth, level);
}

SearchResult search_route(const Query& query, const SearchSettings& settings, const Obstacles& obstacles,
                          const Reservations& table, GuideGrid& grid, const Deadline& deadline) {
  return RouteSearch(query, settings, obstacles, table, grid, deadline).run();
}

}  // namespace ccmrmp::wheeled
