#pragma once

#include <vector>

#include "ccmrmp/certificate/forecast.hpp"
#include "ccmrmp/geometry/box_grid.hpp"
#include "ccmrmp/risk/obstacle_risk.hpp"

namespace ccmrmp {

/// The chance that two bodies with independent errors touch.
double independent_pair_risk(const Vec3& offset, const Spread& a, const Spread& b, double contact, int dim);

/// The bodies as they end. Once neither its position nor its uncertainty changes, a body is parked, and its
/// risk from the world and from other parked bodies is computed once for all later steps.
class Parking {
 public:
  Parking(const Schedule& schedule, const Forecast& forecast, const FarField& far, const ObstacleRisk& world);
  Parking(const Parking&) = delete;
  Parking& operator=(const Parking&) = delete;

  /// Whether nothing about the body changes from the step before `step` on.
  [[nodiscard]] bool parked(int body, int step) const { return last_change_[body] < step; }
  struct ConstantRisk {
    double at_step;
    double first_contact;  ///< with another body, during one step
  };
  /// For each body, the part of its risk that is the same at every step from `step` on.
  [[nodiscard]] std::vector<ConstantRisk> constant_risks(int step) const;
  /// Calls visit(body) for each body that is parked at `step` and not far from `box`.
  template <class Visit>
  void for_each_near(const Extent& box, int step, const Visit& visit) const {
    grid_.for_each_meeting(box, [&](int entry) {
      if (parked(bodies_[entry], step)) visit(bodies_[entry]);
    });
  }

 private:
  struct Pair {
    int first, second;
    ConstantRisk risk;
  };

  double far_risk_;
  std::vector<int> last_change_;
  std::vector<int> bodies_;  ///< those that park before the end
  std::vector<Extent> boxes_;
  std::vector<double> world_risks_;
  std::vector<Pair> pairs_;
  BoxGrid grid_;
};

}  // namespace ccmrmp
