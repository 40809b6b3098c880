#pragma once

#include "ccmrmp/crowd/attempts.hpp"
#include "ccmrmp/wheeled/team.hpp"

namespace ccmrmp::wheeled {

/// Plans a whole team with LaCAM on the roadmap of crowd/. No robot may be a car.
class Crowd : public CrowdAttempts {
 public:
  /// Borrows the team.
  explicit Crowd(Team& team);
  ~Crowd();

  /// A guess at whether robots that are planned one after another would block each other.
  [[nodiscard]] bool is_congested() const;
  /// Makes one more attempt, bounded in work, and gives the team its paths if that succeeds. The first
  /// roadmaps have room everywhere for robots to spin, and later ones only for their width.
  bool attempt();

 private:
  struct Layout;

  [[nodiscard]] std::unique_ptr<Layout> lay_out(int level);
  bool solve(int round);

  Team* team_;
  std::unique_ptr<Layout> layout_;
};

}  // namespace ccmrmp::wheeled
