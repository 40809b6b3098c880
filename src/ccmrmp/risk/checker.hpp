// What a search asks about risk, by any method of CC-K-CBS, section IV, or exactly.
#pragma once

#include <cmath>
#include <cstdint>
#include <string_view>

#include "ccmrmp/risk/allocation.hpp"
#include "ccmrmp/risk/obstacle_risk.hpp"

namespace ccmrmp {

/// `contour` is the paper's M.1, `polytope` its M.2.1 and `grid` its M.2.2.
enum class Method : std::uint8_t { exact, contour, polytope, grid };

/// The method of that name. Throws InvalidInput for any other word.
Method method_named(std::string_view name);

struct CheckerOptions {
  Method method = Method::exact;
  Allocation allocation = Allocation::pooled;
  int grid_cells = 5;
};

/// Each answer is an upper bound on the risk, or 1 where the method or the allocation refuses: contours meet,
/// or a share is overdrawn. Thread-safe; allocates nothing.
class Checker {
 public:
  /// Borrows the index. Risks under `tolerance` are bounded roughly. Throws InvalidInput for bad
  /// `grid_cells`.
  Checker(const Problem& problem, const ObstacleIndex& index, CheckerOptions options, double tolerance);

  /// Two independent robots, the sum of whose radii is `contact`.
  double pair(const Vec3& offset, const Spread& a, const Spread& b, double contact) const;
  /// All obstacles and walls together. A shortlist of the same index makes it quicker along a path.
  double obstacles(const Vec3& center, const Spread& spread, double radius, Shortlist* near = nullptr) const;

  /// Beyond this distance between centres, `pair` is below the tolerance and refuses nothing.
  double pair_reach(double variance_sum, double contact) const {
    return contact + pair_deviations_ * std::sqrt(variance_sum);
  }
  /// For the adaptive allocation the caller compares `pair` with this: the share of the robot at `distance`,
  /// given the sum of 1 / distance over all other robots.
  double adaptive_share(double distance, double inverse_distance_sum) const {
    return ccmrmp::adaptive_share(shares_.all_robots, distance, inverse_distance_sum);
  }

  const CheckerOptions& options() const { return options_; }
  const Shares& shares() const { return shares_; }

 private:
  double near_pair(const Vec3& offset, const Spread& a, const Spread& b, double contact) const;
  double obstacle_by_obstacle(const Vec3& center, const Spread& spread, double radius) const;

  const ObstacleIndex* index_;
  CheckerOptions options_;
  Shares shares_;
  ObstacleRisk obstacle_risk_;
  int dim_;
  double contour_;  ///< the deviations that hold p_safe: the root of the paper's t, since its lambda is a
                    ///< variance
  double pair_deviations_;
};

}  // namespace ccmrmp
