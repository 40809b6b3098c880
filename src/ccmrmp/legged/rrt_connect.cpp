#include "ccmrmp/legged/rrt_connect.hpp"

#include <algorithm>
#include <numbers>

#include "ccmrmp/legged/guide.hpp"
#include "ccmrmp/legged/leap.hpp"
#include "ccmrmp/legged/safe_intervals.hpp"
#include "ccmrmp/legged/sampling.hpp"
#include "ccmrmp/legged/tree.hpp"
#include "ccmrmp/legged/turn.hpp"

namespace ccmrmp::legged {
namespace {

constexpr int kLeaps = 10;
constexpr int kNone = Tree::kNone;

/// The unit vector toward where footholds end near `place`, or zero. A gap is narrowest that way.
Vec2 toward_edge(const BodyModel& model, const Vec2& place) {
  constexpr int kSpokes = 24;
  Vec2 sum = Vec2::Zero();
  for (int i = 0; i < kSpokes; ++i) {
    const Vec2 spoke(std::cos(2 * std::numbers::pi * i / kSpokes),
                     std::sin(2 * std::numbers::pi * i / kSpokes));
    if (model.ground.at(place + model.body.length * spoke).traversability() < kMinTraversability)
      sum += spoke;
  }
  return sum.isZero(1e-6) ? Vec2::Zero() : sum.normalized();
}

class RrtConnect {
 public:
  RrtConnect(const Query& query, const Traffic& traffic, const Route& known, Random& random)
      : query_(query),
        model_(query.model),
        body_(query.model.body),
        traffic_(traffic),
        parked_(traffic.parked(std::array{query.start.place()})),
        random_(random),
        sampler_(query.model, query.start.place(), query.end.place(), traffic.separation()),
        from_start_(query.start, false),
        from_goal_(query.end, true) {
    int id = 0;
    for (auto move = known.rbegin(); move != known.rend(); ++move) id = from_goal_.add(id, *move);
  }

  void consult_guide(const Query& query, int expansions, const Deadline& deadline) {
    guide_ = find_guide(query, parked_, expansions, deadline);
  }

  /// Extends one tree toward a sample, and lets the other try one walk to the new node.
  std::optional<Route> grow(bool backward) {
    ++samples_;
    Tree &tree = backward ? from_goal_ : from_start_, &other = backward ? from_start_ : from_goal_;
    const int added = is_cramped(tree) && random_.chance(0.6) ? edge_out(tree) : explore(tree);
    if (added == kNone) return std::nullopt;
    const int near = other.nearest(tree[added].state);
    const auto bridge = walk_from(other, near, tree[added].state);
    if (!bridge) return std::nullopt;
    const int steps = valid_steps(model_, *bridge, other.backward());
    if (steps == bridge->steps) return backward ? join(near, *bridge, added) : join(added, *bridge, near);
    advance(other, near, *bridge, steps);
    return std::nullopt;
  }

 private:
  /// The walk between a node and a state further from the root.
  [[nodiscard]] std::optional<Move> walk_from(const Tree& tree, int id, const State& state) const {
    auto move = tree.backward() ? walk(body_, state, tree[id].state) : walk(body_, tree[id].state, state);
    return move && turns_into(tree, id, *move) ? move : std::nullopt;
  }

  /// Whether the robot has room at a node to turn between the node's move and this one. In the start tree,
  /// `move` gets the time for that.
  bool turns_into(const Tree& tree, int id, Move& move) const {
    const Tree::Node& node = tree[id];
    if (body_.turns_at_once() || !node.state.at_rest()) return true;
    if (!tree.backward())
      return add_turn(model_, node.parent == kNone ? query_.heading : heading_after(model_, node.move), move);
    return node.parent == kNone || move.steps == 0 ||
           turn_steps(model_, node.state, heading_after(model_, move), heading_before(model_, node.move));
  }

  /// Whether a move at a node is clear: of all traffic in the start tree, of parked robots in the goal tree.
  [[nodiscard]] bool clear(const Tree& tree, int id, const Move& move) const {
    return tree.backward() ? parked_.clear(body_, {&move, 1}, 0)
                           : traffic_.clear(body_, {&move, 1}, tree[id].step);
  }

  /// The guide's places, counted from the tree's root.
  [[nodiscard]] const Vec2& guide_at(const Tree& tree, int index) const {
    const int last = static_cast<int>(guide_.size()) - 1;
    return guide_[std::clamp(tree.backward() ? last - index : index, 0, last)];
  }

  /// Whether nearly all samples have failed, as they do from a stance between obstacles.
  [[nodiscard]] bool is_cramped(const Tree& tree) const { return samples_ > 16 + 8 * tree.size(); }

  /// Extends by a short step from any node, at that node's height.
  int edge_out(Tree& tree) {
    const int id = random_.below(tree.size());
    const State& node = tree[id].state;
    const Vec2 place = node.place() + 1.5 * body_.length * random_.uniform() * jitter(random_);
    const auto move = walk_from(tree, id, model_.state(place, Vec2::Zero(), model_.clearance(node)));
    return move && valid(model_, *move) ? graft(tree, id, {&*move, 1}) : kNone;
  }

  /// Extends toward a uniform sample, or toward the guide a little beyond how far the tree has followed it.
  int explore(Tree& tree) {
    const bool at_rest = random_.chance(0.2);
    if (guide_.empty() || random_.chance(0.3)) return extend(tree, sampler_.draw(at_rest, random_), true);
    constexpr int kBehind = 3, kAhead = 30;
    int& followed = followed_[tree.backward() ? 1 : 0];
    const int index = followed - kBehind + random_.below(kAhead);
    const Vec2 place =
        guide_at(tree, index) + body_.length * std::pow(random_.uniform(), 2) * jitter(random_);
    const Vec2 along = (guide_at(tree, index + 3) - guide_at(tree, index - 3)).normalized();
    const double speed = at_rest ? 0 : some_speed(body_, random_) * (tree.backward() ? -1 : 1);
    const int added = extend(tree, model_.state(place, speed * along), false);
    for (int k = followed + kAhead; added != kNone && k > followed; --k) {
      if (k < std::ssize(guide_) && (guide_at(tree, k) - tree[added].state.place()).norm() < body_.length)
        followed = k;
    }
    return added;
  }

  int extend(Tree& tree, State target, bool may_turn) {
    const int near = tree.nearest(target);
    const Vec2 outward = (target.place() - tree[near].state.place()).normalized();
    const Vec2 onward = tree.backward() ? Vec2(-outward) : outward;
    if (may_turn && random_.chance(0.7)) {  // most random headings would make a loop
      target = model_.state(target.place(), target.velocity().norm() * turned(onward, 1, random_));
    }
    auto move = walk_from(tree, near, target);
    if (!move || move->steps == 0) return kNone;
    const int steps = valid_steps(model_, *move, tree.backward());
    const int added = advance(tree, near, *move, steps);
    if (steps == move->steps || (added != kNone && random_.chance(0.6))) return added;
    const Vec2 edge = state_at(model_, *move, tree.backward() ? move->steps - steps : steps).place();
    const int landed = vault(tree, near, edge, onward, target);
    return landed == kNone ? added : landed;
  }

  /// Adds a walk whose first `steps` from the node are valid: all of it, or half of what is not blocked.
  int advance(Tree& tree, int id, Move move, int steps) {
    if (!tree.backward()) {
      const int ready = tree[id].step;
      if (move.from.at_rest() && ready < traffic_.settled() && !clear(tree, id, move) &&
          random_.chance(0.5)) {
        const int safe = traffic_.clear_until(move.from.place(), ready, traffic_.settled());
        move.not_before = ready + random_.below(safe - ready + 1);
      }
      steps = std::min(steps, traffic_.clear_steps(body_, move, move.departure(ready)));
    }
    if (steps == move.steps) {
      if (clear(tree, id, move)) return tree.add(id, move);
      steps /= 2;
    }
    State half = state_at(model_, move, tree.backward() ? move.steps - steps / 2 : steps / 2);
    if ((half.place() - tree[id].state.place()).norm() < body_.length / 6) return kNone;
    if ((tree.backward() ? move.from : move.to).at_rest()) half.v.setZero();
    auto shorter = walk_from(tree, id, half);
    if (!shorter) return kNone;
    shorter->not_before = move.not_before;
    return clear(tree, id, *shorter) && valid(model_, *shorter) ? tree.add(id, *shorter) : kNone;
  }

  /// Adds the best of a few leaps over what blocks the way at `edge`, with the walk that links it.
  int vault(Tree& tree, int id, const Vec2& edge, const Vec2& onward, const State& target) {
    const State& node = tree[id].state;
    const Vec2 to_edge = toward_edge(model_, edge);
    const Vec2 across = to_edge.isZero() ? onward : tree.backward() ? Vec2(-to_edge) : to_edge;
    const bool near_brink = !tree.backward() && (edge - node.place()).norm() < body_.max_speed * kMaxStance;
    std::vector<Move> best;
    double least = (edge - target.place()).norm() + body_.length;
    for (int i = 0; i < kLeaps; ++i) {
      const Vec2 aim = turned(
          (onward + std::min(1.0, random_.uniform(0, 2)) * (across - onward)).normalized(), 0.3, random_);
      const bool on_the_spot = near_brink && i % 2 == 1;
      auto jump = on_the_spot ? leap(model_, node, aim, random_)
                              : leap_at(model_, edge, tree.backward(), aim, random_);
      if (!jump) continue;
      const double left = ((tree.backward() ? jump->from : jump->to).place() - target.place()).norm();
      if (left >= least || !valid(model_, *jump)) continue;
      if (on_the_spot && !turns_into(tree, id, *jump)) continue;
      std::vector<Move> moves;
      if (!on_the_spot) {
        const auto link = walk_from(tree, id, tree.backward() ? jump->to : jump->from);
        if (!link || !valid(model_, *link)) continue;
        moves.push_back(*link);
      }
      moves.push_back(*jump);
      best = std::move(moves);
      least = left;
    }
    return graft(tree, id, best);
  }

  /// Adds valid moves one after the other, as far as they are clear; returns the last new node.
  int graft(Tree& tree, int id, std::span<const Move> moves) {
    int added = kNone;
    for (const Move& move : moves) {
      if (!clear(tree, id, move)) break;
      id = added = tree.add(id, move);
    }
    return added;
  }

  std::optional<Route> join(int head, const Move& bridge, int tail) {
    Route route = from_start_.branch(head), rest = from_goal_.branch(tail);
    rest.insert(rest.begin(), bridge);
    for (Move& move : rest) move.not_before = 0;
    route.insert(route.end(), rest.begin(), rest.end());
    if (!add_turns(query_, route)) return std::nullopt;
    std::copy(route.end() - std::ssize(rest), route.end(), rest.begin());
    if (traffic_.clear_to_stay(body_, route, 0)) return route;
    constexpr int kEagerSamples = 30;  // in a crowd, scheduling costs far more than a sample
    if ((samples_ < kEagerSamples || random_.chance(0.3)) && schedule(body_, route, traffic_)) return route;
    if (graft(from_start_, head, rest) == kNone) advance(from_start_, head, rest[0], bridge.steps);
    return std::nullopt;
  }

  const Query& query_;
  const BodyModel& model_;
  const Body& body_;
  const Traffic& traffic_;
  Traffic parked_;
  Random& random_;
  Sampler sampler_;
  Tree from_start_, from_goal_;
  std::vector<Vec2> guide_;
  std::array<int, 2> followed_{};
  int samples_ = 0;
};

}  // namespace

std::optional<Route> rrt_connect(const Query& query, const Traffic& traffic, int samples, const Route& known,
                                 Random& random, const Deadline& deadline) {
  constexpr int kUnguidedSamples = 40, kExpansionsPerSample = 40;
  RrtConnect search(query, traffic, known, random);
  for (int i = 0; i < samples && !deadline.expired(); ++i) {
    if (i == kUnguidedSamples)
      search.consult_guide(query, kExpansionsPerSample * std::min(samples, 25'000), deadline);
    if (auto route = search.grow(i % 2 == 1)) return route;
  }
  return std::nullopt;
}

}  // namespace ccmrmp::legged
