#include "ccmrmp/legged/shortcut.hpp"

#include <algorithm>

#include "ccmrmp/legged/leap.hpp"
#include "ccmrmp/legged/safe_intervals.hpp"
#include "ccmrmp/legged/sampling.hpp"
#include "ccmrmp/legged/turn.hpp"

namespace ccmrmp::legged {
namespace {

class Shortcutter {
 public:
  Shortcutter(const Query& query, Route& route, const Traffic& traffic, Random& random)
      : query_(query),
        model_(query.model),
        route_(route),
        traffic_(traffic),
        random_(random),
        cost_(cost(model_.body, route)) {}

  [[nodiscard]] double total() const { return cost_; }
  [[nodiscard]] int size() const { return static_cast<int>(route_.size()); }

  /// From each waypoint, one walk to the furthest of the next few that it can reach.
  void skip_waypoints(const Deadline& deadline) {
    constexpr int kFurthest = 16;
    for (int first = 0; first + 1 < size() && !deadline.expired(); ++first) {
      for (int end = std::min(size(), first + kFurthest); end > first + 1; --end) {
        if (replace(first, end, {})) break;
      }
    }
  }

  void shorten_waits() {
    trial_ = route_;
    if (schedule(model_.body, trial_, traffic_) && cost(model_.body, trial_) < cost_) accept();
  }

  void try_change() {
    const int move = random_.below(size());
    if (route_[move].leaps() && random_.chance(0.8)) {
      leap_again(move);
    } else if (move > 0 && random_.chance(0.6)) {
      shift_waypoint(move);
    } else {
      cut_corner(move, std::min(size() - 1, move + random_.below(3)));
    }
  }

 private:
  /// Moves the state at which move `index` begins: toward the line between its neighbours, or anywhere near.
  void shift_waypoint(int index) {
    const int end = std::min(size(), index + 1 + (random_.chance(0.2) ? 1 : 0));
    const State& old = route_[index].from;
    const Vec2 before = route_[index - 1].from.place(), after = route_[end - 1].to.place();
    const double share = route_[index - 1].length / (route_[index - 1].length + route_[index].length + 1e-9);
    const double scale = std::pow(random_.uniform(), 2);
    Vec2 place = old.place() + scale * (before + share * (after - before) - old.place());
    if (random_.chance(0.6)) {
      const double room = std::min(route_[index - 1].length, route_[index].length);
      place += 0.4 * room * std::pow(random_.uniform(), 3) * jitter(random_);
    }
    Vec2 velocity = old.velocity();
    if (random_.chance(0.7)) {
      const Vec2 in = (place - before).normalized(), out = (after - place).normalized();
      const Vec2 heading = (in + out).normalized();
      velocity = some_speed(model_.body, random_) * turned(heading, 0.3, random_);
    }
    const State state = model_.state(place, velocity);
    replace(index - 1, end, {&state, 1});
  }

  /// One walk from a point within move `first` to a point within move `last`.
  void cut_corner(int first, int last) {
    std::array<State, 2> via;
    std::size_t count = 0;
    const double a = random_.uniform(-0.3, 0.9), b = random_.uniform(0.1, 1.3);
    for (const auto& [index, share] :
         {std::pair(first, std::min(a, first == last ? b : a)), std::pair(last, b)}) {
      const Move& move = route_[index];
      if (move.leaps() || share < 0.1 || share > 0.9) continue;
      via[count++] = state_at(model_, move, static_cast<int>(share * move.steps));
    }
    if (count == 2) {  // head along the cut, or the walk would keep the corner's bends
      const Vec2 along = (via[1].place() - via[0].place()).normalized();
      for (State& state : via) {
        state = model_.state(state.place(), (state.velocity() + state.velocity().norm() * along) / 2);
      }
    }
    replace(first, last + 1, {via.data(), count});
  }

  /// Draws a leap anew, nearer to the line between the moves around it.
  void leap_again(int index) {
    const int first = index > 0 && !route_[index - 1].leaps() ? index - 1 : index;
    const int end = route_[index + 1].leaps() ? index + 1 : index + 2;
    const Vec2 before = route_[first].from.place(), after = route_[end - 1].to.place();
    const State& lift_off = route_[index].phases[0].to;
    const Vec2 line = (after - before).normalized(), old = lift_off.velocity().normalized();
    const Vec2 on_line = before + line.dot(lift_off.place() - before) * line;
    const Vec2 across(-old.y(), old.x());
    const double pull = random_.uniform(), turn = random_.uniform();
    const Vec2 edge = lift_off.place() + pull * across.dot(on_line - lift_off.place()) * across +
                      model_.body.length * std::pow(random_.uniform(), 2) * jitter(random_);
    const auto jump =
        leap_at(model_, edge, false, turned((old + turn * (line - old)).normalized(), 0.2, random_), random_);
    if (!jump) return;
    begin_trial(first);
    if (!walk_to(jump->from)) return;
    trial_.push_back(*jump);
    if (walk_to(route_[end - 1].to)) finish_trial(first, end);
  }

  /// Tries walks by way of `via` in place of the moves from `first` to before `end`.
  bool replace(int first, int end, std::span<const State> via) {
    begin_trial(first);
    return std::ranges::all_of(via, [&](const State& state) { return walk_to(state); }) &&
           walk_to(route_[end - 1].to) && finish_trial(first, end);
  }

  void begin_trial(int first) { trial_.assign(route_.begin(), route_.begin() + first); }

  bool walk_to(const State& state) {
    const auto move = walk(model_.body, trial_.empty() ? route_[0].from : trial_.back().to, state);
    if (move) trial_.push_back(*move);
    return move.has_value();
  }

  /// The cheap tests come first. Each waypoint has a small cost, which keeps their number down.
  bool finish_trial(int first, int end) {
    const int made = static_cast<int>(trial_.size()) - first;
    trial_[first].not_before = route_[first].not_before;
    trial_.insert(trial_.end(), route_.begin() + end, route_.end());
    if (!add_turns(query_, trial_)) return false;
    const double price = model_.body.length * (0.001 + 0.02 * (made - (end - first)));
    if (cost(model_.body, trial_) + price >= cost_) return false;
    const std::span moves(trial_);
    if (!traffic_.clear_to_stay(model_.body, moves.subspan(first), arrival(moves.first(first)))) return false;
    if (!std::ranges::all_of(moves.subspan(first, made),
                             [&](const Move& move) { return valid(model_, move); })) {
      return false;
    }
    accept();
    return true;
  }

  void accept() {
    route_.swap(trial_);
    cost_ = cost(model_.body, route_);
  }

  const Query& query_;
  const BodyModel& model_;
  Route& route_;
  const Traffic& traffic_;
  Random& random_;
  double cost_;
  Route trial_;
};

}  // namespace

void shortcut(const Query& query, Route& route, const Traffic& traffic, Random& random,
              const Deadline& deadline) {
  constexpr int kRounds = 8, kTriesPerMove = 16;
  constexpr double kWorthwhile = 0.003;  // of the cost, in one round
  Shortcutter shortener(query, route, traffic, random);
  for (int round = 0; round < kRounds; ++round) {
    const double before = shortener.total();
    shortener.skip_waypoints(deadline);
    for (int tries = kTriesPerMove * shortener.size(); tries > 0 && !deadline.expired(); --tries) {
      shortener.try_change();
    }
    shortener.shorten_waits();
    if (round > 0 && shortener.total() > (1 - kWorthwhile) * before) break;
  }
}

}  // namespace ccmrmp::legged
