#include "ccmrmp/search/guided/sipp.hpp"

#include <algorithm>
#include <unordered_map>

#include "ccmrmp/search/guided/legs.hpp"
#include "ccmrmp/search/validation/sweep.hpp"

namespace ccmrmp {
namespace {

class SafeIntervalSearch {
 public:
  SafeIntervalSearch(const Request& request, const Query& query, Route& route)
      : request_(&request),
        query_(&query),
        route_(&route),
        validator_(query.validator),
        dynamics_(&validator_->agent().dynamics()),
        period_(dynamics_->maneuver_steps(route.lattice().spacing())) {}

  std::optional<Motion> run(double most_work, const Deadline& deadline) {
    if (!add_root()) return std::nullopt;
    for (int pops = 1;
         !open_.empty() && validator_->work() < most_work && (pops % 2 != 0 || !deadline.expired()); ++pops) {
      std::pop_heap(open_.begin(), open_.end());
      const int index = open_.back().node;
      open_.pop_back();
      if (places_[nodes_[index].place].intervals[nodes_[index].interval].closed) continue;
      if (nodes_[index].state < 0) {
        if (!connect(index)) continue;
        if (!open_.empty() && priority(nodes_[index]) > open_.front().priority + period_) {
          push(index);
          continue;
        }
      }
      Place& place = places_[nodes_[index].place];
      place.intervals[nodes_[index].interval].closed = true;
      if (!place.is_goal) {
        expand(index);
      } else if (auto motion = smoothed(*request_, *query_, legs_to(index), deadline)) {
        return motion;
      }
    }

    return std::nullopt;
  }

 private:
  struct OpenInterval : MotionValidator::Interval {
    bool closed = false;
  };
  struct Place {
    Vec3 point;
    int vertex;  ///< -1 for the start and for goals
    double to_go;
    bool is_goal;
    std::vector<OpenInterval> intervals;
  };
  /// Until `state` is set it has not been checked, and `parent` is the node that proposed it.
  struct Node {
    int place, interval, parent;
    /// Steps at top speed, waits, and the price of risk. Leaving out the time to speed up keeps the
    /// cost-to-go a good guide.
    double cost;
    int departure = 0, arrival = 0;
    std::ptrdiff_t state = -1;  ///< in `states_`
  };
  struct Entry {
    double priority;
    int node;
    bool operator<(const Entry& other) const { return priority > other.priority; }
  };

  [[nodiscard]] double priority(const Node& node) const {
    return node.cost + kTuning.sipp.weight * places_[node.place].to_go;
  }
  [[nodiscard]] const OpenInterval& interval(const Node& node) const {
    return places_[node.place].intervals[node.interval];
  }

  void push(int index) {
    open_.push_back({priority(nodes_[index]), index});
    std::push_heap(open_.begin(), open_.end());
  }

  int add_place(const Vec3& point, int vertex, double to_go, bool is_goal) {
    Place& place = places_.emplace_back(Place{point, vertex, to_go, is_goal, {}});
    for (const MotionValidator::Interval& safe : validator_->safe_intervals(point)) {
      if (!is_goal || safe.last == kNever) place.intervals.push_back({safe});
    }
    return static_cast<int>(places_.size()) - 1;
  }

  void keep_state(Node& node) {
    node.state = std::ssize(states_);
    states_.insert(states_.end(), motion_.last_state(), motion_.last_state() + dynamics_->size());
  }

  /// A robot that is moving brakes first. Smoothing may take that out again.
  bool add_root() {
    dynamics_->begin(query_->state.data(), motion_);
    const Vec3 rest = dynamics_->stopping_point(query_->state.data());
    if (!drive_leg(*query_, {rest}, motion_)) return false;
    std::vector<OpenInterval>& intervals = places_[add_place(rest, -1, route_->cost(), false)].intervals;
    const int now = motion_.steps();
    const auto holds = std::ranges::find_if(
        intervals, [&](const auto& safe) { return safe.first <= now + 1 && now < safe.last; });
    intervals = {{{now, holds == intervals.end() ? now : holds->last}}};
    keep_state(nodes_.emplace_back(Node{0, 0, -1, 0, 0, now}));
    push(0);
    return true;
  }

  void expand(int index) {
    const Lattice& lattice = route_->lattice();
    const int vertex = places_[nodes_[index].place].vertex;
    const auto go_to = [&](int next) {
      const auto [known, is_new] = place_of_.try_emplace(next, -1);
      if (const double to_go = is_new ? route_->cost_to_go(next) : 0; is_new && !std::isinf(to_go)) {
        known->second = add_place(lattice.point(next), next, to_go, false);
      }
      if (known->second >= 0) propose(index, known->second);
    };
    if (vertex < 0) {
      lattice.around(places_[0].point, 1.5 * lattice.spacing(), [&](int next) {
        if (lattice.open(next)) go_to(next);
      });
      return;
    }
    const Lattice::Costs costs = lattice.costs(vertex);
    for (std::size_t i = 0; i < lattice.directions().size(); ++i) {
      if (costs[i] != Lattice::kBlocked) go_to(vertex + lattice.directions()[i].jump);
    }
    for (RestPoint& spot : route_->spots_from(vertex)) {
      const auto [known, is_new] = goal_of_.try_emplace(&spot);
      if (is_new)
        known->second = add_place(
            spot.point, -1,
            std::max(0.0, spot.price - dynamics_->cruise_steps(spot.point - lattice.point(vertex))), true);
      propose(index, known->second);
    }
  }

  void propose(int parent, int place) {
    const Node from = nodes_[parent];
    const double travel = dynamics_->cruise_steps(places_[place].point - places_[from.place].point);
    for (int i = 0; i < std::ssize(places_[place].intervals); ++i) {
      const OpenInterval& safe = places_[place].intervals[i];
      const bool in_time =
          safe.last >= from.arrival &&
          safe.first <= interval(from).last + 2 * travel + 2 * dynamics_->braking_steps() + period_;
      if (safe.closed || !in_time) continue;
      const double wait = std::max(0.0, safe.first - from.arrival - travel);
      nodes_.push_back({place, i, parent, from.cost + wait + (1 + kTuning.cost.length) * travel});
      push(static_cast<int>(nodes_.size()) - 1);
    }
  }

  /// Finds the earliest safe leg to the node, from its parent's parent if it can, or else from its parent.
  bool connect(int index) {
    Node& node = nodes_[index];
    const int parent = node.parent, grandparent = nodes_[parent].parent;
    const double expected = node.cost;
    Node straight = node;
    const bool goes_straight = grandparent >= 0 && try_leg(grandparent, straight);
    if (goes_straight && straight.cost <= expected + period_) {
      node = straight;
    } else if (!try_leg(parent, node) || (goes_straight && straight.cost < node.cost)) {
      node = straight;
      return goes_straight;
    }
    return true;
  }

  bool try_leg(int origin, Node& node) {
    const Node& from = nodes_[origin];
    const Vec3 &here = places_[from.place].point, &there = places_[node.place].point;
    const World& world = *request_->world;
    if (!can_sweep(world, *validator_->agent().robot, here, there)) return false;
    dynamics_->begin(&states_[from.state], motion_);
    if (!drive_leg(*query_, {there}, motion_)) return false;
    const int steps = motion_.steps(), latest = std::min({interval(from).last, interval(node).last - steps,
                                                          std::max(validator_->static_from(), from.arrival)});
    const double travel = dynamics_->cruise_steps(there - here);
    for (int departure = std::max(from.arrival, interval(node).first - steps), delay = period_;
         departure <= latest; delay += 1 + delay / 2) {
      const Validation validation =
          validator_->move(motion_.positions, departure, validator_->beliefs().at_step(departure));
      if (validation && validation.conflicts == 0) {
        const double stop = origin > 0 ? std::min(steps - travel, route_->lattice().edge_steps()) : 0;
        node.cost = from.cost + (departure - from.arrival) + (1 + kTuning.cost.length) * travel + stop +
                    world.risk_price * validation.risk +
                    kTuning.cost.start_zone * validation.start_zone_steps;
        node.parent = origin;
        node.departure = departure;
        node.arrival = departure + steps;
        keep_state(node);
        return true;
      }
      if (validation.hits_obstacle || departure == latest) break;
      departure = std::min(departure + delay, latest);
    }
    return false;
  }

  [[nodiscard]] std::vector<Leg> legs_to(int last) const {
    std::vector<Leg> legs;
    for (int at = last; at >= 0; at = nodes_[at].parent) {
      const Node& node = nodes_[at];
      const bool waits = at > 0 && node.departure > nodes_[node.parent].arrival;
      if (at > 0 || node.arrival > 0) legs.push_back({places_[node.place].point, waits ? node.departure : 0});
    }
    std::ranges::reverse(legs);
    return legs;
  }

  const Request* request_;
  const Query* query_;
  Route* route_;
  MotionValidator* validator_;
  const Dynamics* dynamics_;
  int period_;  ///< the steps of a short move
  std::vector<Place> places_;
  std::unordered_map<int, int> place_of_;
  std::unordered_map<const RestPoint*, int> goal_of_;
  std::vector<Node> nodes_;
  std::vector<Entry> open_;
  std::vector<double> states_;
  Motion motion_;
};

}  // namespace

std::optional<Motion> safe_interval_search(const Request& request, const Query& query, Route& route,
                                           int effort, const Deadline& deadline) {
  const double steps_to_check =
      std::ldexp(kTuning.sipp.least_work + kTuning.sipp.work_per_step * route.cost(), 2 * effort);
  return SafeIntervalSearch(request, query, route)
      .run(std::min(static_cast<double>(query.validator->work()) + steps_to_check, request.most_work),
           deadline);
}

}  // namespace ccmrmp
