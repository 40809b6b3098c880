#include "ccmrmp/legged/path.hpp"

namespace ccmrmp::legged {

Path::Path(const BodyModel& model, Route moves) : route(std::move(moves)) {
  track.reserve(arrival(route) + 1);
  Vec3 last = route.front().from.p;
  const auto visit = [&](const Vec3& p) {
    track.emplace_back(p.head<2>());
    length += (p - last).norm();
    stride = std::max(stride, (p - last).head<2>().norm());
    last = p;
  };
  TimeGrid grid;
  for (const Primitive& primitive : primitives_of(route)) {
    const Motion motion(model, primitive);
    const Steps steps = grid.pass(primitive.duration);
    for (int step = steps.first; step < steps.end; ++step) visit(motion.pose(steps.time(step)).state.p);
  }
  visit(route.back().to.p);
}

std::vector<Primitive> primitives_of(const Route& route) {
  std::vector<Primitive> primitives;
  int step = 0;
  for (const Move& move : route) {
    const int wait = move.departure(step) - step;
    if (wait > 0) primitives.push_back({Phase::walk, wait * kStep, move.from, move.from});
    if (move.steps > 0)
      primitives.insert(primitives.end(), move.primitives().begin(), move.primitives().end());
    step += wait + move.steps;
  }
  const State& end = route.back().to;
  if (primitives.empty()) primitives.push_back({Phase::walk, 0, end, end});
  return primitives;
}

int arrival(std::span<const Move> moves, int ready) {
  for (const Move& move : moves) ready = std::min(move.departure(ready) + move.steps, kMaxSteps + 1);
  return ready;
}

double cost(const Body& body, const Route& route) {
  constexpr double kTimeWeight = 0.12;  // against the distance walked in that time
  double total = kTimeWeight * body.nominal_speed * kStep * arrival(route);
  for (const Move& move : route) total += move.length;
  return total;
}

}  // namespace ccmrmp::legged
