#include "ccmrmp/wheeled/roadmap_route.hpp"

#include "ccmrmp/wheeled/steering.hpp"

namespace ccmrmp::wheeled {
namespace {

/// The cheapest way to have made the moves so far, with the last one in one direction.
struct Choice {
  Pose pose;
  Segment drive;
  double cost = kInfinity;
  ShortCurve curve = {};
  std::size_t before = 0;
};
using Choices = std::array<Choice, 2>;

Choices extended(const Choices& choices, std::span<const Target> targets, const MoveValidator& validator) {
  Choices next;
  std::vector<Connection> connections;
  Route moves;
  for (std::size_t before = 0; before < choices.size(); ++before) {
    const Choice& from = choices.at(before);
    connections.clear();
    for (const Target& target : targets)
      connect_by_spins(*validator.agent.vehicle, from.pose, target, from.drive, connections);
    for (const Connection& connection : connections) {
      Segment drive = from.drive;
      for (const Segment& segment : connection.curve) drive = segment.is_spin() ? drive : segment;
      Choice& best = next.at(drive.length < 0 ? 1 : 0);
      moves.clear();
      if (from.cost + connection.cost < best.cost &&
          validator.append(moves, from.pose, connection.curve, from.drive))
        best = {after(from.pose, connection.curve), drive, from.cost + connection.cost, connection.curve,
                before};
    }
  }
  return next;
}

bool is_possible(const Choices& choices) { return std::min(choices[0].cost, choices[1].cost) < kInfinity; }

}  // namespace

// Dynamic programming over the moves, with the direction as the state.
bool follow_roadmap(Route& route, std::span<const MoveSequence::Move> moves, double time,
                    const MoveValidator& validator) {
  constexpr double kMoveSeconds = 0.8, kLastSpinSeconds = 0.1;
  const Agent& agent = validator.agent;
  std::vector<Choices> table = {{Choice{route.empty() ? agent.start : route.back().to(), {}, 0}, Choice{}}};
  for (const MoveSequence::Move& move : moves.subspan(1)) {
    const Target target{{move.to.x(), move.to.y(), 0}, false};
    table.push_back(extended(table.back(), {&target, 1}, validator));
    if (!is_possible(table.back())) throw OffRoadmap(agent.index, "has no room to turn on the roadmap");
  }
  std::vector<Target> goals;
  for (const Pose& spot : agent.goal.spots) {
    if (std::hypot(spot.x - moves.back().to.x(), spot.y - moves.back().to.y()) < 0.02 * agent.tube) {
      const Choice& last = table.back().at(table.back()[1].cost < table.back()[0].cost ? 1 : 0);
      goals.push_back({{last.pose.x, last.pose.y, spot.heading}, !agent.goal.any_heading});
    }
  }
  table.push_back(extended(table.back(), goals, validator));
  const bool arrives = is_possible(table.back());
  if (!arrives) table.pop_back();

  std::vector<std::size_t> ways(table.size(), table.back()[1].cost < table.back()[0].cost ? 1 : 0);
  for (std::size_t i = table.size() - 1; i > 0; --i) ways[i - 1] = table[i].at(ways[i]).before;
  Route part;
  for (std::size_t i = 1; i < table.size(); ++i) {
    const Choice& from = table[i - 1].at(ways[i - 1]);
    part.clear();
    validator.append(part, from.pose, table[i].at(ways[i]).curve, from.drive);
    const bool is_move = i < moves.size();
    const double begin = time + (is_move ? moves[i].turn : moves.back().turn + kMoveSeconds);
    const double scale = part.empty() ? 0 : (is_move ? kMoveSeconds : kLastSpinSeconds) / part.back().arrive;
    for (const Move& move : part)
      route.push_back({move.from, move.segment, begin + scale * move.depart, begin + scale * move.arrive,
                       move.clearance});
  }
  return arrives;
}

}  // namespace ccmrmp::wheeled
