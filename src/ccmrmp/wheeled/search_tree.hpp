// Hybrid A* (Dolgov et al. 2010) over safe intervals (Phillips and Likhachev 2011). A node is an exact pose
// and a span of time in which the robot can stand there. A move is judged only at the front of the queue.
#pragma once

#include <unordered_map>

#include "ccmrmp/wheeled/cost_to_go.hpp"
#include "ccmrmp/wheeled/move_validator.hpp"
#include "ccmrmp/wheeled/successors.hpp"

namespace ccmrmp::wheeled {

class SearchTree {
 public:
  /// A search that stalls takes moves in several orders by turns (multi-heuristic A*; Aine et al. 2016).
  enum class Order : std::uint8_t {
    safest,    ///< from where the robot can stay longest, which leads it out of another's way
    newest,    ///< from the regions that have been expanded least, which leads it out of a local minimum
    cheapest,  ///< that of weighted A*
  };
  struct Node {
    Pose pose;
    Vec2 facing;
    int parent;
    Successor step;  ///< from the parent
    Segment drive;   ///< the last segment that was not a spin
    double departure, arrival, until;
    double cost, to_go;
    bool is_deferred = false;
    double raise = 0;  ///< the most by which `to_go` exceeds what the guide says
    int rank = -1;     ///< the nodes of its region before it, once that is asked
  };

  /// Borrows the first two. Costs count from `time`, and no path can end before `least_cost`.
  SearchTree(const MoveValidator& validator, CostToGo& guide, const Resolution& resolution, double weight,
             double time, double least_cost);

  /// Unless it is in use at the tree's time.
  void add_root(const Pose& pose);
  [[nodiscard]] bool is_exhausted() const { return open_.empty(); }
  /// The least priority that is left: a weighted estimate of a whole path's cost.
  [[nodiscard]] double bound() const { return open_.empty() ? kInfinity : open_.top().first; }

  /// Judges the first move in this order. Returns a node that is now to be expanded, or -1.
  int pop(Order order);
  /// Raises a node's estimate, once. True if it then goes back into the queue.
  bool defer(int node, double to_go);
  void expand(int node);

  [[nodiscard]] const Node& operator[](int node) const { return nodes_[node]; }
  [[nodiscard]] std::span<const int> expanded() const { return expanded_; }
  [[nodiscard]] Route route_to(int node) const;

 private:
  /// A move that has yet to be judged, or a node that has.
  struct Candidate {
    int parent, node;
    Successor step;
    double seconds, cost, to_go;  ///< the first two of the move alone
    double departure;             ///< the earliest
    double priority = 0;
    bool is_taken = false;
  };
  /// It is filled only when it is used.
  struct Queue {
    using Entry = std::tuple<double, double, int>;  ///< the order's key, the priority, the candidate
    std::priority_queue<Entry, std::vector<Entry>, std::greater<>> entries;
    int listed = 0;
  };
  struct Visit {
    double arrival;
    Reservations::Use next;
    int earlier;  ///< another visit of the same cell, or -1
  };

  [[nodiscard]] double priority(double cost, double to_go) const {
    return std::max(cost + to_go, least_cost_) + (weight_ - 1) * to_go;
  }
  void offer(int parent, const Successor& step);
  void push(Candidate candidate);
  void push_node(int node);
  bool skip_visited(Candidate& candidate) const;
  int rank(int node);
  int take(int candidate);
  int judge(Candidate candidate);

  const MoveValidator* validator_;
  CostToGo* guide_;
  Successors successors_;
  double weight_, time_, least_cost_;
  std::vector<Node> nodes_;
  std::vector<int> expanded_;
  std::vector<Candidate> candidates_;
  std::priority_queue<std::pair<double, int>, std::vector<std::pair<double, int>>, std::greater<>> open_;
  std::array<Queue, 2> other_orders_;
  std::unordered_map<std::uint64_t, int> expansions_;  ///< by region
  std::unordered_map<std::uint64_t, int> last_visit_;  ///< by cell
  std::vector<Visit> visits_;
  Route moves_;
};

}  // namespace ccmrmp::wheeled
