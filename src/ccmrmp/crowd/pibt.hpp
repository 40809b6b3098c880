// Priority inheritance with backtracking (Okumura et al. 2022), with the swap rule (Okumura 2023) and the
// hindrance tie-break (Okumura and Nagai 2025). In place of vertex and edge conflicts, a move is refused if
// it takes a robot over its risk budget, and it pushes whichever robots it must to stay within it.
#pragma once

#include <span>
#include <vector>

#include "ccmrmp/base/random.hpp"
#include "ccmrmp/crowd/instance.hpp"

namespace ccmrmp {

/// How the moves of one tick are carried out.
enum class Timing : std::uint8_t {
  synchronous,  ///< all at once, at even speeds
  sequential,   ///< one after another, so that robots can later take them at their own pace
};

/// A robot's next place.
struct Placement {
  int robot, place;
  float risk = 0;  ///< from obstacles, on the way
};

/// Finds a team's next configuration: a place for each robot.
class Pibt {
 public:
  /// Borrows the instance, and the tables that lead each robot to its goal.
  Pibt(const Instance& instance, std::span<const DistanceTable> guides, Timing timing, std::uint64_t seed);

  /// Robots choose in `order`, after those that are `forced`. False if it finds no way to obey those.
  bool step(std::span<const int> configuration, std::span<const int> order,
            std::span<const Placement> forced);
  /// The robots that move, in an order in which they can do so one after another if timing is sequential.
  [[nodiscard]] std::span<const Placement> moves() const { return moves_; }

  /// Whether the robot had to settle for less than its first choice.
  [[nodiscard]] bool was_blocked(int robot) const { return robots_[robot].blocked; }

 private:
  enum class State : std::uint8_t { undecided, choosing, moved, stays };
  struct Mover {
    int from = 0, to = 0;  ///< places; equal until it is given a move
    int forced = -1, pushed = 0;
    float risk = 0;  ///< from obstacles
    State state = State::undecided;
    bool blocked = false;
  };
  struct Option {
    Instance::Step step;
    float rank;
  };
  struct Neighbour {
    int robot, vertex;
    int distance;  ///< to its goal from the vertex of the robot that is choosing
  };
  struct Exposure {
    int robot;
    float risk;
  };

  [[nodiscard]] int distance(int robot, int vertex) const { return guides_[robot][vertex]; }
  bool choose(int robot);
  bool pushes_without_following(int robot, int wanted);
  void list_options(int robot);
  [[nodiscard]] int hindrance(int vertex) const;
  [[nodiscard]] bool is_diagonal(int from, int to) const;
  [[nodiscard]] bool has_axial_descent(int robot, int vertex) const;
  bool try_move(int robot, const Instance::Step& step);
  bool find_blockers(int robot);
  void take_back(int robot);
  [[nodiscard]] float pair_risk(int a, int b, int mover) const;
  [[nodiscard]] float total_risk(int robot, int mover) const;
  [[nodiscard]] bool is_being_pushed(int robot) const {
    return robots_[robot].pushed > 0 && robots_[robot].state == State::undecided;
  }

  [[nodiscard]] int swap_partner(int robot, int wanted) const;
  [[nodiscard]] bool must_swap(int pusher, int puller, int behind, int ahead) const;
  [[nodiscard]] bool has_junction_behind(int robot, int ahead, int behind) const;
  int count_exits(int robot, int vertex, int entered_from, int& exit) const;

  const Instance* instance_;
  std::span<const DistanceTable> guides_;
  Timing timing_;
  Random random_;
  std::vector<Mover> robots_;
  std::vector<int> occupant_, claimant_;  ///< by vertex: who is there now, and who moves there; or -1
  std::vector<Placement> moves_;

  // Stacks that the recursion shares.
  std::vector<Option> options_;
  std::vector<int> blockers_;
  std::vector<Exposure> exposures_;
  std::vector<Neighbour> neighbours_;
};

}  // namespace ccmrmp
