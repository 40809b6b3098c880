#pragma once

#include <memory>
#include <vector>

#include "ccmrmp/belief/plan.hpp"
#include "ccmrmp/belief/problem.hpp"
#include "ccmrmp/search/reservations/track.hpp"

namespace ccmrmp {

/// One robot's way from its start to rest in its goal. Its fixes and links are listed up to
/// `last_listed()`; those of that step recur until the team's last.
struct Path {
  int robot = 0;
  Track track;
  Trajectory trajectory;
  std::vector<Link> links;  ///< each link of a group is in one of its two robots' paths
  double cost = 0;          ///< seconds until it arrives

  [[nodiscard]] int last_listed() const { return static_cast<int>(track.spreads->size()) - 1; }
};

using PathPtr = std::shared_ptr<Path>;
using Paths = std::vector<PathPtr>;

inline TrackPtr track_of(const PathPtr& path) { return path ? TrackPtr(path, &path->track) : nullptr; }

/// The plan that a path for each robot makes.
Plan assemble(const Problem& problem, const Paths& paths);

}  // namespace ccmrmp
