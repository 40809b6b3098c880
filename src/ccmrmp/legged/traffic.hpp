// Other robots as moving obstacles. Distance is horizontal, and holds between steps as well as at them.
#pragma once

#include <span>
#include <vector>

#include "ccmrmp/legged/path.hpp"

namespace ccmrmp::legged {

inline constexpr int kForever = 1U << 29U;

/// Another robot, from step `begin` to step `end`. After its track it stands still.
struct Obstacle {
  std::span<const Vec2> track;
  double stride = 0;
  int begin = 0, end = kForever;

  static Obstacle of(const Path& path, int begin = 0, int end = kForever) {
    return {path.track, path.stride, begin, end};
  }
  static Obstacle standing(const Vec2& place, int end = kForever) { return {{&place, 1}, 0, 0, end}; }

  [[nodiscard]] int last() const { return static_cast<int>(track.size()) - 1; }
  [[nodiscard]] const Vec2& at(int step) const { return track[std::min(step, last())]; }
};

/// The tracks must outlive it. For one thread at a time.
/// A step is "hit" if the way from it to the next one is too near an obstacle.
class Traffic {
 public:
  explicit Traffic(double separation) : separation_(separation) {}

  void add(const Obstacle& obstacle);
  /// The robots that end up standing for ever, as static obstacles; but for those near `except_near`.
  [[nodiscard]] Traffic parked(std::span<const Vec2> except_near) const;

  [[nodiscard]] bool empty() const { return obstacles_.empty(); }
  [[nodiscard]] double separation() const { return separation_; }
  /// From this step on nothing changes.
  [[nodiscard]] int settled() const { return settled_; }

  /// How many steps of `move`, begun at `departure`, come before the first hit.
  [[nodiscard]] int clear_steps(const Body& body, const Move& move, int departure) const {
    return steps_to_hit(body, move, departure, false);
  }
  /// The first step that is hit for a robot that begins `path` at `departure` and then stands, or `until`.
  [[nodiscard]] int clear_until(const Path& path, int departure, int until = kForever) const;
  /// The first step from `step` on that is hit for a robot that stands at `place`, or `until`.
  [[nodiscard]] int clear_until(const Vec2& place, int step, int until = kForever) const;
  /// Whether moves and their waits are clear, for a robot that is ready for them at step `ready`.
  [[nodiscard]] bool clear(const Body& body, std::span<const Move> moves, int ready) const;
  /// Likewise, and the robot can stay where they end.
  [[nodiscard]] bool clear_to_stay(const Body& body, std::span<const Move> moves, int ready) const;

 private:
  /// A box that a robot never leaves.
  struct Bounds {
    Vec2 low, high;

    static Bounds of(std::span<const Vec2> places);
  };

  /// With `any`, it stops at the first obstacle that is hit, though another may be hit sooner.
  template <class Place>
  int first_hit(const Place& place, const Bounds& bounds, double stride, int moving_until, int from,
                int until, bool any = false) const;
  [[nodiscard]] int steps_to_hit(const Body& body, const Move& move, int departure, bool any) const;

  double separation_;
  int settled_ = 0;
  std::vector<Obstacle> obstacles_;
  std::vector<Bounds> bounds_;        ///< of each obstacle
  mutable std::size_t last_hit_ = 0;  ///< the obstacle last hit, which is the likeliest to be hit next
};

}  // namespace ccmrmp::legged
