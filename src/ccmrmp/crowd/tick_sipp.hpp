#pragma once

#include <vector>

#include "ccmrmp/crowd/vertex_reservations.hpp"

namespace ccmrmp {

/// Safe interval path planning (Phillips and Likhachev 2011) for one robot that is missing from a reservation
/// table. It keeps its buffers between searches.
class TickSipp {
 public:
  /// Borrows its arguments.
  TickSipp(const Instance& instance, const VertexReservations& table, std::uint64_t seed)
      : instance_(&instance), table_(&table), random_(seed), latest_(instance.vertices(), -1) {}

  /// The quickest path, if that takes at most `most` ticks; else an empty one. Its moves are allowed, but its
  /// waits are only known to be on free vertices.
  TickPath search(int robot, int most);

  /// The nodes that all searches have made, and one for each tick that they may have had to look at.
  [[nodiscard]] double work() const { return work_; }

 private:
  struct Node {
    Instance::Step step;
    int tick, until;  ///< it arrives at `tick`, and the vertex is next taken at `until`
    int parent, same_vertex;
    bool dominated;
  };
  struct Entry {
    std::uint64_t rank;
    int node;
    bool operator<(const Entry& other) const { return rank > other.rank; }
  };

  void relax(int parent, const Instance::Step& step);
  void add(const Node& node);
  [[nodiscard]] TickPath path_to(int last) const;

  const Instance* instance_;
  const VertexReservations* table_;
  Random random_;
  double work_ = 0;
  int robot_ = 0, most_ = 0, goal_free_ = 0;
  std::vector<Node> nodes_;
  std::vector<Entry> open_;
  std::vector<int> latest_;  ///< by vertex: the head of a list of its nodes
};

}  // namespace ccmrmp
