#pragma once

#include <string>
#include <vector>

namespace ccmrmp {

/// What a crowd remembers of its attempts, which go through its roadmaps in turn.
class CrowdAttempts {
 public:
  /// Why the last attempt failed.
  struct Obstacle {
    std::vector<int> robots;
    std::string cause;      ///< what is true of the first of them; empty if the search merely gave up
    bool is_final = false;  ///< further attempts cannot help
  };

  [[nodiscard]] const Obstacle& obstacle() const { return obstacle_; }

 protected:
  int attempts_ = 0;
  unsigned unusable_levels_ = 0;  ///< a bit for each roadmap
  Obstacle obstacle_;
};

}  // namespace ccmrmp
