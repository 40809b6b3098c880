#pragma once

#include <queue>

#include "ccmrmp/base/deadline.hpp"
#include "ccmrmp/wheeled/guide_grid.hpp"
#include "ccmrmp/wheeled/reservations.hpp"

namespace ccmrmp::wheeled {

/// Distances over the guide grid to one place, for a disc as wide as the robot. A search from that place is
/// resumed whenever a vertex is asked for that it has not got to (reverse resumable A*; Silver 2005).
/// Parked robots and slits count as long detours, so that there is a way wherever a body might fit.
class CostToGo {
 public:
  /// A point's distance, and the vertex by which its way begins. Both may be missing.
  struct Entry {
    double distance = kInfinity;
    int vertex = GuideGrid::kNone;
  };
  /// What is on the way from `origin`.
  struct Survey {
    int cells = 0;
    double bottleneck = kInfinity;  ///< the least room beside the body
    Vec2 narrowest;                 ///< where that is
    std::vector<int> parked;        ///< slots of the reservation table
    bool is_too_late = false;       ///< one of them has parked before the robot can be there
  };

  /// Borrows its arguments. The robot sets out from `origin` at `time`; the table's paths count as parked if
  /// they are so by about the time that it can get to them.
  CostToGo(GuideGrid& grid, const Agent& agent, const Reservations& table, Vec2 origin, double time,
           Vec2 destination, const Deadline& deadline);

  /// If not, distances are straight lines.
  [[nodiscard]] bool has_way() const { return has_way_; }
  [[nodiscard]] GuideGrid& grid() const { return *grid_; }
  [[nodiscard]] long work() const { return settled_; }

  double from_vertex(int vertex);
  Entry from_point(Vec2 point);
  /// The next vertex on the way, or none at its end.
  [[nodiscard]] int next(int vertex) const {
    return vertex < std::ssize(labels_) ? labels_[vertex].next : -1;
  }
  Survey survey();

 private:
  struct Label {
    float distance = std::numeric_limits<float>::infinity();
    int next = GuideGrid::kNone;
    int parked = -1;  ///< the slot that blocks it
    bool is_settled = false, is_relaxed = false;
  };

  Label& label(int vertex) {
    if (vertex >= std::ssize(labels_)) labels_.resize(grid_->size() + grid_->size() / 4);
    return labels_[vertex];
  }
  template <class Visit>
  void for_each_in_sight(Vec2 point, const Visit& visit);
  void mark_parked();
  void offer(int vertex, double distance, int next);
  void relax(int vertex);
  void settle_next();

  GuideGrid* grid_;
  const Agent* agent_;
  const Reservations* table_;
  const Deadline* deadline_;
  double time_;
  Vec2 origin_, destination_;
  std::vector<Label> labels_;
  /// The bits of an estimate as a float, then the vertex.
  std::priority_queue<std::uint64_t, std::vector<std::uint64_t>, std::greater<>> open_;
  double frontier_ = 0,
         horizon_ = kInfinity;  ///< estimates: the last one settled, and the greatest to settle
  long settled_ = 0;
  bool has_way_ = true;
};

}  // namespace ccmrmp::wheeled
