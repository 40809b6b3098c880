#pragma once

#include <cstdint>
#include <memory>
#include <vector>

#include "ccmrmp/search/lattice/route.hpp"

namespace ccmrmp {

/// One thing that a robot can do next.
struct Move {
  int state = 0;            ///< an index, in the Moves that listed it, of the state in which it ends
  int steps = 0;            ///< an estimate, if it ends the query
  float extra = 0;          ///< an estimate of its cost beyond the steps
  float to_go = 0;          ///< an estimate of the cost after it
  std::uint64_t place = 0;  ///< equal for states that are much the same
  bool ends = false;        ///< it ends the query, at rest
  bool early = false;       ///< it ends where another robot has yet to pass
  bool swept = false;       ///< the body is known to clear the obstacles
};

/// Proposes motions of one robot's own model along a route.
class Moves {
 public:
  virtual ~Moves() = default;

  /// The move of no steps that leads to the query's first state.
  virtual Move first() = 0;
  /// Appends the moves from the end of `after`, which is at `step`.
  virtual void list(const Move& after, int step, std::vector<Move>& moves) = 0;
  [[nodiscard]] virtual Vec3 position(const Move& after) const = 0;
  /// Makes `motion` begin at the end of `after`.
  virtual void begin(const Move& after, Motion& motion) const = 0;
  /// Continues `motion` with a move that was listed for its end. Returns false if steering fails.
  virtual bool extend(const Move& move, Motion& motion) const = 0;
  /// Whether its moves are the route's own edges, so that an invalid move means that the route is blocked.
  [[nodiscard]] virtual bool keeps_to_edges() const { return true; }
  /// The steps of a typical move.
  [[nodiscard]] virtual int period() const = 0;
  /// The search's first weight on `to_go`.
  [[nodiscard]] virtual double heuristic_weight() const = 0;
};

/// Along the lattice's edges, for robots that can change their velocity at once.
std::unique_ptr<Moves> lattice_moves(const Query& query, Route& route);
/// Short maneuvers around the lattice's way, for robots with momentum.
std::unique_ptr<Moves> steered_moves(const World& world, const Query& query, Route& route);
/// Along the lattice's edges from rest to rest: slow, but few enough to try them all in a tight spot.
std::unique_ptr<Moves> rest_to_rest_moves(const Query& query, Route& route);

}  // namespace ccmrmp
