#pragma once

#include <unordered_map>
#include <vector>

#include "ccmrmp/models/speed_profile.hpp"
#include "ccmrmp/search/lattice/route.hpp"

namespace ccmrmp {

/// Straightens a route: from any position, the farthest point of it that is in line of sight.
class Lookahead {
 public:
  struct Aim {
    Vec3 point = Vec3::Zero();
    double beyond = 0;          ///< the route's cost from there on, as a distance along an axis
    RestPoint* spot = nullptr;  ///< if the point is where the route ends
    double run_out = 0;  ///< the robot can take the corners ahead if it could stop this far past the point
    double delay = 0;    ///< the steps that slowing for the later ones adds
  };

  Lookahead(const World& world, const Agent& agent, Route& route);

  /// Null if no vertex nearby is on a way to the end.
  const Aim* from(const Vec3& position);

 private:
  const Aim& from_vertex(int vertex);
  int look_from(int vertex, Aim& aim);
  void slow_for_corner(const Vec3& from, Aim& aim, const Aim& next) const;

  const World* world_;
  const Agent* agent_;
  Route* route_;
  SpeedProfile line_;
  std::unordered_map<int, Aim> aims_;
  std::vector<int> way_, chain_;
};

}  // namespace ccmrmp
