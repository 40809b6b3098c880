#pragma once

#include <unordered_map>
#include <vector>

#include "ccmrmp/search/lattice/route.hpp"

namespace ccmrmp {

/// Straightens a route: from any position, the farthest point of it that is in line of sight.
class Lookahead {
 public:
  struct Aim {
    Vec3 point = Vec3::Zero();
    double beyond = 0;          ///< the route's cost from there on, as a distance along an axis
    RestPoint* spot = nullptr;  ///< if the point is where the route ends
  };

  Lookahead(const World& world, const Agent& agent, Route& route)
      : world_(&world), agent_(&agent), route_(&route) {}

  /// Null if no vertex nearby is on a way to the end.
  const Aim* from(const Vec3& position);

 private:
  const Aim& from_vertex(int vertex);

  const World* world_;
  const Agent* agent_;
  Route* route_;
  std::unordered_map<int, Aim> aims_;
  std::vector<int> way_;
};

}  // namespace ccmrmp
