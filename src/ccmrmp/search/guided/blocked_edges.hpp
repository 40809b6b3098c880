#pragma once

#include <vector>

#include "ccmrmp/base/counter.hpp"
#include "ccmrmp/search/guided/robot_search.hpp"

namespace ccmrmp {

/// Finds the edges that parked robots block. It collects the invalid moves that would have made progress, and
/// validates them again at a step by which everyone else has parked.
class BlockedEdges {
 public:
  void add(const Move& after, const Move& move, int belief) { pending_.push_back({after, move, belief}); }
  /// The robot has got further.
  void clear();

  /// Validates the moves added since the last call. Returns the blocked places that the route does not know
  /// of.
  std::vector<Vec3> examine(const RobotSearch& member);
  /// Whether some have been examined, and all of them are closed for good.
  [[nodiscard]] bool all_closed() const { return some_closed_ && !some_open_; }

 private:
  struct Refused {
    Move after, move;
    int belief;
  };

  std::vector<Refused> pending_;
  Counter examined_, closed_;
  bool some_closed_ = false, some_open_ = false;
  Motion motion_;
};

}  // namespace ccmrmp
