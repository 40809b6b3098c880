// Two robots that have to change order in a lane go back together to a junction (Okumura 2023, section 4).
#include <utility>

#include "ccmrmp/crowd/pibt.hpp"

namespace ccmrmp {

/// The robot that `robot` should lead back to a junction instead of going on to `wanted`, or -1.
int Pibt::swap_partner(int robot, int wanted) const {
  const int here = instance_->vertex(robots_[robot].from);
  if (wanted == here) return -1;
  const int ahead = occupant_[wanted];
  if (ahead >= 0 && robots_[ahead].state == State::undecided && must_swap(robot, ahead, here, wanted) &&
      has_junction_behind(robot, wanted, here)) {
    return ahead;
  }
  int exit = -1;
  if (count_exits(robot, wanted, here, exit) > 1) return -1;
  for (const int vertex :
       instance_->neighbours(robot, here)) {  // one that would follow it into the lane goes first
    const int other = occupant_[vertex];
    if (other >= 0 && vertex != wanted && must_swap(other, robot, here, wanted) &&
        has_junction_behind(robot, wanted, here)) {
      return other;
    }
  }
  return -1;
}

/// Whether the `pusher`, at `behind`, would drive the `puller` before it down a lane that the latter has to
/// come back through.
bool Pibt::must_swap(int pusher, int puller, int behind, int ahead) const {
  const auto advances = [&](int robot, int from, int to) {
    return distance(robot, to) < distance(robot, from);
  };
  for (int exit = -1; advances(pusher, behind, ahead);) {
    const int exits = count_exits(puller, ahead, behind, exit);
    if (exits > 1) return false;
    if (exits == 0) break;
    behind = std::exchange(ahead, exit);
  }
  return advances(puller, ahead, behind) &&
         (distance(pusher, behind) == 0 || advances(pusher, behind, ahead));
}

bool Pibt::has_junction_behind(int robot, int ahead, int behind) const {
  for (int exit = -1, first = ahead; behind != first;) {
    const int exits = count_exits(robot, behind, ahead, exit);
    if (exits != 1) return exits > 1;
    ahead = std::exchange(behind, exit);
  }
  return false;
}

/// The ways on from a vertex, one of which is put in `exit`. A dead end of one vertex with a robot parked in
/// it is none.
int Pibt::count_exits(int robot, int vertex, int entered_from, int& exit) const {
  int count = 0;
  for (const int next : instance_->neighbours(robot, vertex)) {
    const int other = occupant_[next];
    const bool filled =
        other >= 0 && instance_->neighbours(robot, next).size() == 1 && distance(other, next) == 0;
    if (next == entered_from || filled) continue;
    exit = next;
    if (++count > 1) break;
  }
  return count;
}

}  // namespace ccmrmp
