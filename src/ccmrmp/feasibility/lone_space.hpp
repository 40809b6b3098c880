#pragma once

#include <span>
#include <vector>

#include "ccmrmp/feasibility/covariances.hpp"
#include "ccmrmp/feasibility/reach.hpp"
#include "ccmrmp/feasibility/subdivision.hpp"
#include "ccmrmp/geometry/box_grid.hpp"
#include "ccmrmp/risk/obstacle_risk.hpp"

namespace ccmrmp {

/// Where one robot can be without its teammates: clear of obstacles, and of traffic that has parked by the
/// time that it can get there.
///
/// Without covariances a place is blocked if the body touches something, and that is a proof. With them it is
/// also blocked if the search's own bound on the risk is over the budget at every step at which the robot can
/// be there.
class LoneSpace final : public CellClassifier {
 public:
  /// Borrows all. `scale` shrinks the body and the noise.
  LoneSpace(const Problem& problem, const ObstacleIndex& obstacles, const Robot& robot,
            std::span<const CovariancePhase> phases, double scale);

  [[nodiscard]] Cell classify(const Vec3& center, double half, bool parked) const override;
  [[nodiscard]] Resolution resolution() const;

  /// The vector to the nearest obstacle or parked traffic, and that traffic.
  struct Nearest {
    Vec3 toward;
    const Traffic* traffic = nullptr;
  };
  /// Looks as far as a risk can come from.
  [[nodiscard]] Nearest nearest(const Vec3& point, bool parked) const;
  /// The least over the steps at which the robot can be there.
  [[nodiscard]] double risk(const Vec3& point, bool parked) const { return least_risk(point, 0, parked, 0); }
  /// Whether the robot can get there with its first step, which may leave a risky start.
  [[nodiscard]] bool is_by_start(const Vec3& center, double half) const {
    return first_step_.meets(Extent{center, center}.grown(half));
  }

 private:
  struct Parked {
    const Traffic* traffic;
    int arrival;  ///< from this step on it stands still
    int settled;  ///< and from this one its covariance does too
  };

  [[nodiscard]] int first_step(const Vec3& center, double corner, bool parked) const;
  [[nodiscard]] bool touches_all_over(const Vec3& center, double half) const;
  /// Over a ball about `center`. It stops at a risk of `enough` or less.
  [[nodiscard]] double least_risk(const Vec3& center, double corner, bool parked, double enough) const;

  const ObstacleIndex* obstacles_;
  int dim_;
  Reach reach_;
  double radius_, budget_;
  ObstacleRisk obstacle_risk_;
  std::vector<CovariancePhase> phases_;
  std::vector<Parked> parked_;
  Extent first_step_;
  int arrival_;        ///< no plan ends earlier
  double margin_ = 0;  ///< with this much room about the body, the risk is within the budget
  double deviation_ = 0;
};

}  // namespace ccmrmp
