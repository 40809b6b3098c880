#pragma once

#include <cstdint>
#include <vector>

#include "ccmrmp/crowd/tick_paths.hpp"

namespace ccmrmp {

/// Who takes up which vertex at which tick, in a plan that some robots may be missing from.
class VertexReservations {
 public:
  static constexpr int kForever = 1 << 28;

  /// Borrows the instance. No later path may be longer than the longest of these.
  VertexReservations(const Instance& instance, std::vector<TickPath> paths, Timing timing);

  [[nodiscard]] int horizon() const { return horizon_; }
  [[nodiscard]] const std::vector<TickPath>& paths() const { return paths_; }
  /// A robot, or -1.
  [[nodiscard]] int occupant(int tick, int vertex) const {
    if (tick >= parked_[vertex].from) return parked_[vertex].robot;
    return tick < horizon_ ? occupants_[static_cast<std::size_t>(tick) * instance_->vertices() + vertex] - 1
                           : -1;
  }
  /// The first tick from `tick` on at which the vertex is taken, or free; or kForever.
  [[nodiscard]] int next_taken(int vertex, int tick) const;
  [[nodiscard]] int next_free(int vertex, int tick) const;
  /// The tick from which no robot passes the vertex any more.
  [[nodiscard]] int free_for_good(int vertex) const;

  /// Whether a missing robot's move from `tick` to the next keeps everyone within the budget.
  [[nodiscard]] bool allows(int robot, int tick, int from, const Instance::Step& step) const;
  /// The same for a whole path, and for staying at its end.
  [[nodiscard]] bool allows(int robot, const TickPath& path) const;

  void insert(int robot, TickPath path);
  TickPath remove(int robot);

 private:
  struct Parked {
    int from = kForever, robot = -1;
  };

  [[nodiscard]] int place(int robot, int tick) const {
    return paths_[robot][std::min<std::size_t>(tick, paths_[robot].size() - 1)].place;
  }
  [[nodiscard]] float pair_risk(int robot, int from, int to, int other, int tick) const;
  [[nodiscard]] float total_risk(int robot, int tick) const;
  [[nodiscard]] bool closes_cycle(int tick, int from, int to) const;
  [[nodiscard]] int next_bit(int vertex, int tick, std::uint64_t flip) const;
  void mark(int robot, bool taken);

  const Instance* instance_;
  Timing timing_;
  std::vector<TickPath> paths_;
  int horizon_, words_;
  std::vector<int> occupants_;         ///< by tick and vertex: 1 + a robot on its way
  std::vector<std::uint64_t> passes_;  ///< the same as bits, by vertex and tick
  std::vector<Parked> parked_;         ///< by vertex
};

}  // namespace ccmrmp
