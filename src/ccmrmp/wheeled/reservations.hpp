#pragma once

#include "ccmrmp/wheeled/path.hpp"

namespace ccmrmp::wheeled {

/// The reservation table: the claims of paths, by place and time. Each path is in a numbered slot.
class Reservations {
 public:
  /// When a footprint is next in use. Both times are infinite if it never is.
  struct Use {
    double begin = kInfinity, end = kInfinity;
  };

  /// Bins are about `side` wide.
  Reservations(Vec2 low, Vec2 high, double side);

  [[nodiscard]] int slots() const { return static_cast<int>(paths_.size()); }
  [[nodiscard]] const PathPtr& path(int slot) const { return paths_[slot]; }
  /// Replaces what the slot holds. The path may be null, and the slot new.
  void put(int slot, PathPtr path);
  /// Takes in new times of the claims, which keep their order along each path and cover no more floor. Those
  /// that end at -infinity are over for good.
  void update_times();
  /// Queries overlook a hidden slot. That is cheaper than emptying it for a while.
  void hide(int slot, bool hidden) { hidden_[slot] = hidden ? 1 : 0; }
  [[nodiscard]] bool is_hidden(int slot) const { return hidden_[slot] != 0; }

  /// The latest end of the claims that overlap the footprint within this time; -infinity if there are none.
  [[nodiscard]] double blocked_until(const Footprint& footprint, double begin, double end) const;
  [[nodiscard]] bool is_free(const Footprint& footprint, double begin, double end) const {
    return blocked_until(footprint, begin, end) == -kInfinity;
  }
  /// The first claim that overlaps it and ends after `time`.
  [[nodiscard]] Use next_use(const Footprint& footprint, double time) const;

  /// Consecutive claims of one path in one bin.
  struct Visit {
    double begin, end;
    Vec2 low, high;
    const Claim *first, *last;
    int slot;
  };
  /// Calls visit(Visit) for those that may overlap the footprint within this time; in each bin by their
  /// beginning. `end` may be lowered on the way.
  template <class Function>
  void for_each_visit(const Footprint& footprint, double begin, const double& end,
                      const Function& visit) const {
    const Vec2 extent = footprint.box.extent(), low = footprint.box.center - extent,
               high = footprint.box.center + extent;
    for_each_bin(low, high, [&](int bin) {
      for (const Visit& other : bins_[bin]) {
        if (other.begin >= end) break;
        if (other.end > begin && other.low.x < high.x && other.high.x > low.x && other.low.y < high.y &&
            other.high.y > low.y && hidden_[other.slot] == 0)
          visit(other);
      }
    });
  }
  /// Calls visit(slot, Claim), perhaps more than once, for each claim that overlaps it within this time.
  template <class Function>
  void for_each_overlap(const Footprint& footprint, double begin, double end, const Function& visit) const {
    for_each_visit(footprint, begin, end, [&](const Visit& other) {
      for (const Claim* claim = other.first; claim <= other.last && claim->begin < end; ++claim) {
        if (claim->end > begin && claim->footprint.overlaps(footprint)) visit(other.slot, *claim);
      }
    });
  }

 private:
  template <class Function>
  void for_each_bin(Vec2 low, Vec2 high, const Function& visit) const {
    const auto index = [&](double offset, int count) {
      return static_cast<int>(std::clamp(offset * per_length_, 0.0, count - 1.0));
    };
    const int left = index(low.x - low_.x, columns_), right = index(high.x - low_.x, columns_);
    for (int row = index(low.y - low_.y, rows_), top = index(high.y - low_.y, rows_); row <= top; ++row) {
      for (int column = left; column <= right; ++column) visit(row * columns_ + column);
    }
  }

  Vec2 low_;
  double per_length_;
  int columns_, rows_;
  std::vector<std::vector<Visit>> bins_;
  Paths paths_;
  std::vector<std::uint8_t> hidden_;
};

}  // namespace ccmrmp::wheeled
