#pragma once

#include <optional>

#include "ccmrmp/risk/first_contact.hpp"
#include "ccmrmp/search/setup/world.hpp"

namespace ccmrmp {

/// What a search charges one robot for passing obstacles between two steps.
class SweptRisk {
 public:
  SweptRisk(const World& world, double radius);

  /// Under p_mission, no less than what the certificate adds for the step. Otherwise the risk at the closest
  /// approach, or 0 if that cannot be much higher than at the ends.
  double over_step(const Vec3& from, const Vec3& to, const Spread& before, const Spread& spread);

 private:
  const World* world_;
  double radius_;
  std::optional<ObstacleContact> contact_;
};

}  // namespace ccmrmp
