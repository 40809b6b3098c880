#include "ccmrmp/search/guided/blocked_edges.hpp"

namespace ccmrmp {

void BlockedEdges::clear() {
  pending_.clear();
  some_closed_ = some_open_ = false;
}

std::vector<Vec3> BlockedEdges::examine(const RobotSearch& member) {
  std::vector<Vec3> places;
  for (const auto& [after, move, belief] : pending_) {
    const std::uint64_t key = scramble(after.place) + move.place;
    if (!move.ends && examined_.add(key) == 0) {
      member.moves->begin(after, motion_);
      member.moves->extend(move, motion_);
      const Validation late =
          member.query->validator->move(motion_.positions, member.static_step, belief, true);
      if (!late || late.conflicts > 0) {
        closed_.add(key);
        if (!member.route.avoids(motion_.positions.back())) places.push_back(motion_.positions.back());
      }
    }
    (closed_.count(key) > 0 ? some_closed_ : some_open_) = true;
  }
  pending_.clear();
  return places;
}

}  // namespace ccmrmp
