#include "ccmrmp/search/guided/refusals.hpp"

namespace ccmrmp {

void Refusals::clear() {
  pending_.clear();
  some_closed_ = some_open_ = false;
}

std::vector<Vec3> Refusals::examine(const Runner& runner) {
  std::vector<Vec3> places;
  for (const auto& [after, move, belief] : pending_) {
    const std::uint64_t key = scramble(after.place) + move.place;
    if (!move.ends && examined_.add(key) == 0) {
      runner.moves->begin(after, motion_);
      runner.moves->extend(move, motion_);
      const Verdict late = runner.errand->screen->move(motion_.positions, runner.quiet, belief, true);
      if (!late || late.clashes > 0) {
        closed_.add(key);
        if (!runner.route.avoids(motion_.positions.back())) places.push_back(motion_.positions.back());
      }
    }
    (closed_.count(key) > 0 ? some_closed_ : some_open_) = true;
  }
  pending_.clear();
  return places;
}

}  // namespace ccmrmp
