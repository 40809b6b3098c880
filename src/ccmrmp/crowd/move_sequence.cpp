#include "ccmrmp/crowd/move_sequence.hpp"

#include <algorithm>
#include <limits>
#include <utility>

namespace ccmrmp {

MoveSequence::MoveSequence(const Instance& instance, const Ticks& ticks)
    : instance_(&instance), per_length_(0.7 / instance.roadmap().frame().pitch) {
  const Workspace& workspace = instance.roadmap().space().index.workspace();
  low_ = workspace.low;
  for (int axis = 0; axis < 2; ++axis)
    counts_.at(axis) = static_cast<int>((workspace.high - low_)[axis] * per_length_) + 1;
  cells_.resize(static_cast<std::size_t>(counts_[0]) * counts_[1]);
  for (const int start : instance.starts()) {
    moves_.push_back({{instance.position(start), instance.position(start), 0}});
    enter(static_cast<int>(moves_.size()) - 1, 0);
  }
  int turn = 0;
  for (const std::vector<Placement>& tick : ticks) {
    for (const auto& [robot, place, risk] : tick) {
      moves_[robot].push_back({moves_[robot].back().to, instance.position(place), ++turn});
      enter(robot, static_cast<int>(moves_[robot].size()) - 1);
    }
  }
}

void MoveSequence::enter(int robot, int move) {
  for_each_cell(moves_[robot][move], 0, [&](std::size_t cell) { cells_[cell].push_back({robot, move}); });
}

int MoveSequence::next_turn(int robot, int move) const {
  return move + 1 < std::ssize(moves_[robot]) ? moves_[robot][move + 1].turn
                                              : std::numeric_limits<int>::max();
}

/// What a move becomes if those from `first` to `last` share the straight line between their ends evenly.
MoveSequence::Move MoveSequence::on_chord(int robot, int first, int last, int move) const {
  const Vec3 &from = moves_[robot][first].from, &to = moves_[robot][last].to;
  const Vec3 part = (to - from) / (last - first + 1);
  return {from + (move - first) * part, move == last ? to : Vec3(from + (move - first + 1) * part),
          moves_[robot][move].turn};
}

bool MoveSequence::can_straighten(int robot, int first, int last) const {
  const FreeSpace& space = instance_->roadmap().space();
  const int size = space.sizes.of(robot);
  const Vec3 &from = moves_[robot][first].from, &to = moves_[robot][last].to;
  float most = space.sizes.budget() / 4;
  if (const float risk = space.between(from, to, size); risk > most) {
    if (risk > space.sizes.budget()) return false;
    for (int move = first; move <= last; ++move)
      most = std::max(most, space.along(moves_[robot][move].from, moves_[robot][move].to, size));
    if (risk > 1.02F * most) return false;
  }
  for (int move = last; move >= first; --move) {
    const Move changed = on_chord(robot, first, last, move);
    const Move& old = moves_[robot][move];
    const double shift = std::max((changed.from - old.from).norm(), (changed.to - old.to).norm());
    if (shift * per_length_ > 1e-3 && !keeps_clear(robot, changed, next_turn(robot, move))) return false;
  }
  return true;
}

/// Whether the move passes nobody too closely, and nobody passes its end too closely before `next_turn`.
bool MoveSequence::keeps_clear(int robot, const Move& move, int next_turn) const {
  const SizeClasses& sizes = instance_->sizes();
  bool clear = true;
  for_each_near(move, [&](const Reference& near) {
    const Move& other = moves_[near.robot][near.move];
    if (!clear || near.robot == robot || other.turn > next_turn ||
        this->next_turn(near.robot, near.move) < move.turn)
      return;
    const double squared = other.turn < move.turn
                               ? closest_approach_squared(move.from - other.to, move.to - other.to)
                               : closest_approach_squared(other.from - move.to, other.to - move.to);
    clear = sizes.pair_risk(sizes.of(robot), sizes.of(near.robot), static_cast<float>(squared)) <=
            sizes.budget() / 8;
  });
  return clear;
}

void MoveSequence::straighten(const Deadline& deadline) {
  constexpr int kMostFailures = 4;  // longer runs in a row that cannot be straightened
  for (int robot = 0; robot < instance_->robots() && !deadline.expired(); ++robot) {
    std::vector<Move>& moves = moves_[robot];
    const int count = static_cast<int>(moves.size());
    for (int first = 1, last = 1; first < count; first = ++last) {
      for (int trial = first + 1, failures = 0; trial < count && failures < kMostFailures;
           trial += 1 + (trial - first) / 8) {
        failures = can_straighten(robot, first, trial) ? 0 : failures + 1;
        if (failures == 0) last = trial;
      }
      if (last == first) continue;
      std::vector<Move> changed;
      for (int move = first; move <= last; ++move) changed.push_back(on_chord(robot, first, last, move));
      for (int move = first; move <= last; ++move) {
        const Move old = std::exchange(moves[move], changed[move - first]);
        if (old.from != moves[move].from || old.to != moves[move].to) enter(robot, move);
      }
    }
  }
}

}  // namespace ccmrmp
