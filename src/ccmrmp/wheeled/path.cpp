#include "ccmrmp/wheeled/path.hpp"

#include <utility>

namespace ccmrmp::wheeled {

Path::Path(const Agent& agent, Route route, double cost, double stay)
    : robot(agent.index), route(std::move(route)), cost(cost) {
  const Route& moves = this->route;
  claims.reserve(moves.size() + 8);
  double time = moves.empty() ? stay : moves[0].depart, progress = 0;
  const Vec2 entry = position(agent.start) - agent.run_in;
  claims.push_back({agent.run_in.squared() == 0
                        ? agent.footprint(agent.start)
                        : agent.footprint({entry.x, entry.y, agent.run_in.angle()}, {agent.run_in.norm(), 0}),
                    -kInfinity, time});
  for (const Move& move : moves) {
    if (move.depart > time + 10 * time_tolerance(time))
      claims.push_back({agent.footprint(move.from), time, move.depart, progress, progress});
    const double before = std::exchange(progress, progress + agent.vehicle->progress(move.segment));
    claims.push_back({agent.footprint(move.from, move.segment), move.depart, move.arrive, before, progress});
    time = move.arrive;
  }
  if (!moves.empty()) claims.push_back({agent.footprint(moves.back().to()), time, stay, progress, progress});
}

}  // namespace ccmrmp::wheeled
