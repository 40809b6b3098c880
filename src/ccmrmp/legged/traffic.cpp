#include "ccmrmp/legged/traffic.hpp"

#include <algorithm>

#include "ccmrmp/legged/problem.hpp"

namespace ccmrmp::legged {
namespace {

Vec3 lifted(const Vec2& offset) { return {offset.x(), offset.y(), 0}; }

}  // namespace

Traffic::Bounds Traffic::Bounds::of(std::span<const Vec2> places) {
  Bounds bounds{places[0], places[0]};
  for (const Vec2& place : places) bounds = {bounds.low.cwiseMin(place), bounds.high.cwiseMax(place)};
  return bounds;
}

void Traffic::add(const Obstacle& obstacle) {
  bounds_.push_back(Bounds::of(obstacle.track));
  obstacles_.push_back(obstacle);
  settled_ = std::max({settled_, obstacle.begin, obstacle.end == kForever ? obstacle.last() : obstacle.end});
}

Traffic Traffic::parked(std::span<const Vec2> except_near) const {
  Traffic result(separation_);
  for (const Obstacle& obstacle : obstacles_) {
    const Vec2& place = obstacle.track.back();
    const auto near = [&](const Vec2& other) { return (other - place).norm() < separation_; };
    if (obstacle.end == kForever && std::ranges::none_of(except_near, near))
      result.add(Obstacle::standing(place));
  }
  return result;
}

/// Conservative advancement (Mirtich 1996): skip the steps in which two robots cannot close their gap.
template <class Place>
int Traffic::first_hit(const Place& place, const Bounds& bounds, double stride, int moving_until, int from,
                       int until, bool any) const {
  const double limit = separation_ - kTolerance / 2;
  std::size_t index = last_hit_;
  for (std::size_t left = obstacles_.size(); left > 0;
       --left, index = index + 1 < obstacles_.size() ? index + 1 : 0) {
    const Vec2 gap = (bounds.low - bounds_[index].high).cwiseMax(bounds_[index].low - bounds.high);
    if (gap.maxCoeff() >= separation_) continue;
    const Obstacle& other = obstacles_[index];
    for (int step = std::max(from, other.begin); step < std::min(until, other.end);) {
      const Vec2 offset = place(step) - other.at(step);
      const double room = offset.norm() - limit;
      const double closing = (step < moving_until ? stride : 0) + (step < other.last() ? other.stride : 0);
      if (room >= closing) {
        step += room < closing * kMaxSteps ? static_cast<int>(room / closing)
                : closing > 0              ? kMaxSteps
                                           : kForever;
      } else if (room < 0 ||
                 closest_approach_squared(lifted(offset), lifted(place(step + 1) - other.at(step + 1))) <
                     limit * limit) {
        last_hit_ = index;
        if (any) return step;
        until = step;
      } else {
        ++step;
      }
    }
  }
  return until;
}

int Traffic::steps_to_hit(const Body& body, const Move& move, int departure, bool any) const {
  if (empty()) return move.steps;
  std::array<Curve, 3> curves;
  std::array<Steps, 3> spans{};
  TimeGrid grid;
  int count = 0;
  for (const Primitive& primitive : move.primitives()) {
    curves[count] = Curve(primitive, body.gravity);
    spans[count++] = grid.pass(primitive.duration);
  }
  const auto place = [&](int step) {
    int phase = 0;
    while (phase + 1 < count && step - departure >= spans[phase].end) ++phase;
    return curves[phase].place(spans[phase].time(step - departure));
  };
  // A walk lies within the hull of its Bézier points, and a leap within reach of its start.
  const Vec2 from = move.from.place(), to = move.to.place();
  const double duration = move.steps * kStep;
  const Vec2 reach = Vec2::Constant(move.fastest * duration);
  const Bounds bounds = move.leaps()
                            ? Bounds{from - reach, from + reach}
                            : Bounds::of(std::array<Vec2, 4>{from, from + duration / 3 * move.from.velocity(),
                                                             to - duration / 3 * move.to.velocity(), to});
  return first_hit(place, bounds, move.fastest * kStep, kForever, departure, departure + move.steps, any) -
         departure;
}

int Traffic::clear_until(const Path& path, int departure, int until) const {
  const Obstacle own = Obstacle::of(path);
  const auto place = [&](int step) { return own.at(step - departure); };
  return first_hit(place, Bounds::of(path.track), path.stride, departure + path.steps(), departure, until);
}

int Traffic::clear_until(const Vec2& place, int step, int until) const {
  return first_hit([&](int) { return place; }, {place, place}, 0, 0, step, until);
}

bool Traffic::clear(const Body& body, std::span<const Move> moves, int ready) const {
  for (const Move& move : moves) {
    const int departure = move.departure(ready);
    if (departure > ready && clear_until(move.from.place(), ready, departure) < departure) return false;
    ready = departure + move.steps;
    if (ready > kMaxSteps || steps_to_hit(body, move, departure, true) < move.steps) return false;
  }
  return true;
}

bool Traffic::clear_to_stay(const Body& body, std::span<const Move> moves, int ready) const {
  return clear(body, moves, ready) && clear_until(moves.back().to.place(), arrival(moves, ready)) == kForever;
}

}  // namespace ccmrmp::legged
