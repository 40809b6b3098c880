#include "ccmrmp/legged/joint.hpp"

#include <algorithm>
#include <functional>
#include <numeric>

#include "ccmrmp/geometry/kd_tree.hpp"
#include "ccmrmp/legged/rrt_connect.hpp"
#include "ccmrmp/legged/safe_intervals.hpp"
#include "ccmrmp/legged/sampling.hpp"
#include "ccmrmp/legged/shortcut.hpp"
#include "ccmrmp/legged/single_robot.hpp"
#include "ccmrmp/legged/turn.hpp"

namespace ccmrmp::legged {
namespace {

constexpr int kStuck = -1;
constexpr int kSamplesPerJointSample = 24;
constexpr double kMostBytes = 100e6;  ///< of tracks in the trees

using JointState = std::vector<State>;
/// Each robot's path from one joint_state to the next. Those who finish early stand.
using Stage = std::vector<PathPointer>;

struct JointTree {
  struct Node {
    JointState joint_state;
    int parent;
    Stage stage;  ///< between it and its parent, in forward time
  };

  JointTree(const JointState& root, bool is_backward)
      : backward(is_backward), index(2 * static_cast<int>(root.size())) {
    add({root, 0, {}});
  }

  static std::vector<double> coordinates(const JointState& joint_state) {
    std::vector<double> point;
    for (const State& state : joint_state) point.insert(point.end(), {state.p.x(), state.p.y()});
    return point;
  }
  int add(Node node) {
    index.insert(index.size(), coordinates(node.joint_state).data());
    nodes.push_back(std::move(node));
    return index.size() - 1;
  }
  [[nodiscard]] int nearest(const JointState& joint_state) const {
    return index.nearest(coordinates(joint_state).data());
  }

  bool backward;
  KdTree index;
  std::vector<Node> nodes;
};

/// `traffic`, and every path but that of robot `except`.
Traffic with_teammates(Traffic traffic, const std::vector<PathPointer>& paths, int except) {
  for (int i = 0; i < std::ssize(paths); ++i) {
    if (i != except) traffic.add(Obstacle::of(*paths[i]));
  }
  return traffic;
}

JointState joint_state_of(const std::vector<Query>& queries, State Query::* which) {
  JointState joint_state;
  for (const Query& query : queries) joint_state.push_back(query.*which);
  return joint_state;
}

class JointSearch {
 public:
  JointSearch(const std::vector<Query>& queries, const Traffic& traffic, Random& random,
              const Deadline& deadline)
      : queries_(queries),
        traffic_(traffic),
        parked_(traffic.separation()),
        random_(random),
        deadline_(deadline),
        from_start_(joint_state_of(queries, &Query::start), false),
        from_goal_(joint_state_of(queries, &Query::end), true),
        order_(queries.size()) {
    std::vector<Vec2> starts;
    for (const Query& query : queries) {
      samplers_.emplace_back(query.model, query.start.place(), query.end.place(), traffic.separation());
      starts.push_back(query.start.place());
    }
    if (random.chance(0.7)) parked_ = traffic.parked(starts);  // else it may pass before they park
    std::iota(order_.begin(), order_.end(), 0);
  }

  [[nodiscard]] bool full() const { return bytes_ > kMostBytes; }

  /// Extends one tree toward a sample, and the other toward the new node. A robot whose straight walk is
  /// blocked may use `detour` samples of its own to find a way round, or a leap.
  std::vector<PathPointer> grow(bool backward, int detour) {
    JointTree &tree = backward ? from_goal_ : from_start_, &other = backward ? from_start_ : from_goal_;
    JointState target = draw();
    const int near = tree.nearest(target);
    for (int i = 0; i < std::ssize(target); ++i) {
      if (random_.chance(0.25)) target[i] = tree.nodes[near].joint_state[i];
    }
    const int added = extend(tree, near, target, random_.chance(0.4) ? detour : 0);
    if (added == kStuck) return {};
    target = tree.nodes[added].joint_state;
    constexpr int kConnectSteps = 3;
    for (int id = other.nearest(target), i = 0; i < kConnectSteps; ++i) {
      id = extend(other, id, target, detour);
      if (id == kStuck) break;
      if (std::ranges::equal(other.nodes[id].joint_state, target, {}, &State::p, &State::p)) {
        return backward ? join(id, added) : join(added, id);
      }
    }
    return {};
  }

 private:
  /// Each robot's sample is biased away from those before it.
  JointState draw() {
    constexpr int kTries = 8;
    JointState joint_state;
    for (Sampler& sampler : samplers_) {
      State state;
      const auto crowds = [&](const State& other) {
        return (other.place() - state.place()).norm() < traffic_.separation();
      };
      for (int i = 0; i == 0 || (i < kTries && std::ranges::any_of(joint_state, crowds)); ++i) {
        state = sampler.draw(true, random_);
      }
      joint_state.push_back(state);
    }
    return joint_state;
  }

  /// Moves the robots toward `target` in a random order, each clear of what all the others then do.
  int extend(JointTree& tree, int id, const JointState& target, int detour) {
    JointTree::Node node{tree.nodes[id].joint_state, id, {}};
    for (int i = 0; i < std::ssize(queries_); ++i) {
      const State& here = node.joint_state[i];
      node.stage.push_back(
          std::make_shared<Path>(queries_[i].model, Route{*walk(queries_[i].model.body, here, here)}));
      std::swap(order_[i], order_[random_.below(i + 1)]);
    }
    bool moved = false;
    for (const int i : order_) {
      if (node.joint_state[i].p == target[i].p || deadline_.expired()) continue;
      const Traffic others = with_teammates(parked_, node.stage, i);
      auto route = steer(queries_[i], node.joint_state[i], target[i], tree.backward, others, detour);
      if (!route) continue;
      node.joint_state[i] = tree.backward ? route->front().from : route->back().to;
      node.stage[i] = std::make_shared<Path>(queries_[i].model, std::move(*route));
      bytes_ += sizeof(Vec2) * node.stage[i]->track.size() + sizeof(Move) * node.stage[i]->route.size();
      moved = true;
    }
    if (!moved) return kStuck;
    bytes_ += (sizeof(Path) + sizeof(Move)) * queries_.size();
    return tree.add(std::move(node));
  }

  /// One robot's route between `here` and `target`, or else along half the free part of the straight line.
  std::optional<Route> steer(const Query& whole, const State& here, const State& target, bool backward,
                             const Traffic& others, int detour) {
    const BodyModel& model = whole.model;
    const auto query = [&](const State& there) {
      const State &from = backward ? there : here, &to = backward ? here : there;
      return Query{model, from, to, from.p == whole.start.p ? whole.heading : std::nullopt};
    };
    const int then = backward ? 0 : others.settled();
    if (others.clear_until(target.place(), then, then + 1) > then && face(model, target)) {
      if (auto route = straight_route(query(target), others)) return route;
      if (detour > 0) {
        if (auto route = rrt_connect(query(target), others, detour, {}, random_, deadline_)) return route;
      }
    }
    const auto line = walk(model.body, here, target);
    if (!line) return std::nullopt;
    const int steps = std::min(valid_steps(model, *line, false), others.clear_steps(model.body, *line, then));
    const Vec2 half = (here.place() + state_at(model, *line, steps).place()) / 2;
    if ((half - here.place()).norm() < model.body.length / 6) return std::nullopt;
    return straight_route(query(model.state(half)), others);
  }

  /// Concatenates the stages, with waits of the whole group for the traffic.
  std::vector<PathPointer> join(int head, int tail) {
    std::vector<const Stage*> stages;
    for (int id = head; id != 0; id = from_start_.nodes[id].parent)
      stages.push_back(&from_start_.nodes[id].stage);
    std::ranges::reverse(stages);
    for (int id = tail; id != 0; id = from_goal_.nodes[id].parent)
      stages.push_back(&from_goal_.nodes[id].stage);
    const auto departures = departure_steps(staged_path(stages), traffic_.settled());
    if (!departures) return {};
    std::vector<PathPointer> paths;
    for (std::size_t i = 0; i < queries_.size(); ++i) {
      Route route;
      for (std::size_t stage = 0; stage < stages.size(); ++stage) {
        for (Move move : (*stages[stage])[i]->route) {
          if (move.from.at_rest()) move.not_before = move.departure(0) + (*departures)[stage];
          if (move.steps > 0) route.push_back(move);
        }
      }
      if (route.empty()) route = (*stages[0])[i]->route;
      // A stage could not know how the last one left the robot facing, and only allowed time for a turn.
      const Route allowed = route;
      if (!add_turns(queries_[i], route) ||
          !std::ranges::equal(route, allowed, std::ranges::less_equal(), &Move::turn, &Move::turn)) {
        return {};
      }
      paths.push_back(std::make_shared<Path>(queries_[i].model, std::move(route)));
    }
    return paths;
  }

  [[nodiscard]] StagedPath staged_path(const std::vector<const Stage*>& stages) const {
    std::vector<int> steps;
    steps.reserve(stages.size());
    for (const Stage* stage : stages) steps.push_back(std::ranges::max(*stage, {}, &Path::steps)->steps());
    const auto safe_until = [this, &stages](int stop, int step) {
      int until = kForever;
      for (std::size_t i = 0; i < queries_.size(); ++i) {
        const Vec2 place = stop == 0 ? queries_[i].start.place() : (*stages[stop - 1])[i]->track.back();
        until = traffic_.clear_until(place, step, until);
      }
      return until;
    };
    const auto clear = [this, &stages, steps](int stage, int departure) {
      const int end = departure + steps[stage];
      return std::ranges::all_of(*stages[stage], [&](const PathPointer& path) {
        return traffic_.clear_until(*path, departure, end) == end;
      });
    };
    return {steps, safe_until, clear};
  }

  const std::vector<Query>& queries_;
  const Traffic& traffic_;
  Traffic parked_;
  Random& random_;
  const Deadline& deadline_;
  std::vector<Sampler> samplers_;
  JointTree from_start_, from_goal_;
  std::vector<int> order_;
  double bytes_ = 0;
};

/// Shortens each path in turn, among the others as they then are.
void shorten(const std::vector<Query>& queries, std::vector<PathPointer>& paths, const Traffic& traffic,
             Random& random, const Deadline& deadline) {
  constexpr int kRounds = 6, kSamples = 60;
  for (int round = 0; round < kRounds; ++round) {
    double before = 0, after = 0;
    for (int i = 0; i < std::ssize(paths) && !deadline.expired(); ++i) {
      const BodyModel& model = queries[i].model;
      const Traffic others = with_teammates(traffic, paths, i);
      Route route = paths[i]->route;
      before += cost(model.body, route);
      shortcut(queries[i], route, others, random, deadline);
      auto fresh = plan_single_robot(queries[i], others, kSamples, {}, random, deadline);
      if (fresh && cost(model.body, *fresh) < cost(model.body, route)) route = std::move(*fresh);
      after += cost(model.body, route);
      paths[i] = std::make_shared<Path>(model, std::move(route));
    }
    if (after >= 0.98 * before) break;
  }
}

}  // namespace

std::vector<PathPointer> plan_jointly(const std::vector<Query>& queries, const Traffic& traffic, int samples,
                                      Random& random, const Deadline& deadline) {
  JointSearch search(queries, traffic, random, deadline);
  for (int i = 0; i * kSamplesPerJointSample < 2 * samples && !search.full() && !deadline.expired(); ++i) {
    // The first edges may take long detours, for ground that is hard for each robot alone.
    auto paths = search.grow(i % 2 == 1, std::max(kSamplesPerJointSample, samples / (i + 1)));
    if (paths.empty()) continue;
    shorten(queries, paths, traffic, random, deadline);
    return paths;
  }
  return {};
}

}  // namespace ccmrmp::legged
