#pragma once

#include "ccmrmp/base/random.hpp"
#include "ccmrmp/wheeled/route_search.hpp"
#include "ccmrmp/wheeled/world.hpp"

namespace ccmrmp::wheeled {

/// Keeps a robot off some of another's claims.
struct Constraint {
  int robot;
  PathPtr claims;
};

/// Plans one robot at a time, from rest to rest, around what its reservation table holds. The table's slots
/// are the robots', then the traffic's.
class RoutePlanner {
 public:
  /// Changes to the table that are undone when this ends.
  class Scope {
   public:
    explicit Scope(RoutePlanner& planner) : planner_(&planner) {}
    Scope(const Scope&) = delete;
    Scope& operator=(const Scope&) = delete;
    ~Scope();  // NOLINT(bugprone-exception-escape): it allocates no more than was freed

    void hide(int slot);
    void put(int slot, PathPtr path);
    /// Adds those that bind this robot.
    void constrain(int robot, std::span<const Constraint> constraints);

   private:
    RoutePlanner* planner_;
    std::vector<int> hidden_;
    std::vector<std::pair<int, PathPtr>> replaced_;
  };

  /// Borrows the world.
  RoutePlanner(World& world, std::uint64_t seed);

  /// Searches, smooths, and gives the route the times that driving it takes. The robot's own slot is
  /// overlooked. Threads may call it at once for robots whose slots are hidden and whose guides are complete.
  /// Throws OutOfTime.
  SearchResult plan(const Query& query, const SearchSettings& settings);
  /// Settings with new random choices. `varied` ones also differ in the weight of the heuristic.
  SearchSettings settings(int level, bool varied);
  /// Puts the traffic into the table, as World::traffic gives it.
  void set_traffic_lead(double lead);

  World& world;
  Reservations table;
  Random random;
  std::atomic<long> work = 0;  ///< of all searches so far
};

}  // namespace ccmrmp::wheeled
