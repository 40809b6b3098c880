#pragma once

#include <vector>

#include "ccmrmp/crowd/lacam.hpp"

namespace ccmrmp {

/// A plan in which robots make straight moves one at a time, each safe while all the others stand still.
class MoveSequence {
 public:
  struct Move {
    Vec3 from, to;
    int turn;  ///< its place in the whole sequence
  };
  /// A move, by its robot and its place among that robot's.
  struct Reference {
    int robot, move;
  };

  /// Borrows the instance. `ticks` have sequential timing.
  MoveSequence(const Instance& instance, const Ticks& ticks);

  [[nodiscard]] const Instance& instance() const { return *instance_; }
  /// The first is of no length, at the robot's start.
  [[nodiscard]] const std::vector<Move>& moves(int robot) const { return moves_[robot]; }

  /// Puts runs of a robot's moves on one straight line wherever the sequence stays safe.
  void straighten(const Deadline& deadline);

  /// Calls visit(Reference), perhaps more than once each, for the moves that may be within reach of this one.
  template <class Visit>
  void for_each_near(const Move& move, Visit&& visit) const {
    for_each_cell(move, instance_->sizes().reach(), [&](std::size_t cell) {
      for (const Reference& reference : cells_[cell]) visit(reference);
    });
  }

 private:
  template <class Visit>
  void for_each_cell(const Move& move, double margin, Visit&& visit) const {
    const auto index = [&](double coordinate, int axis) {
      return static_cast<std::size_t>(
          std::clamp((coordinate - low_[axis]) * per_length_, 0.0, counts_[axis] - 1.0));
    };
    const Vec3 low = move.from.cwiseMin(move.to).array() - margin,
               high = move.from.cwiseMax(move.to).array() + margin;
    for (std::size_t y = index(low.y(), 1); y <= index(high.y(), 1); ++y) {
      for (std::size_t x = index(low.x(), 0); x <= index(high.x(), 0); ++x) visit(y * counts_[0] + x);
    }
  }
  void enter(int robot, int move);
  [[nodiscard]] Move on_chord(int robot, int first, int last, int move) const;
  [[nodiscard]] bool can_straighten(int robot, int first, int last) const;
  [[nodiscard]] bool keeps_clear(int robot, const Move& move, int next_turn) const;
  [[nodiscard]] int next_turn(int robot, int move) const;

  const Instance* instance_;
  std::vector<std::vector<Move>> moves_;
  Vec3 low_;
  double per_length_;
  std::array<int, 2> counts_{};
  std::vector<std::vector<Reference>> cells_;  ///< a grid over the floor
};

}  // namespace ccmrmp
