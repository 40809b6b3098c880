// The exceptions that end a solve early, with the reason and the place.
#pragma once

#include <stdexcept>
#include <string>
#include <vector>

#include "ccmrmp/geometry/vec.hpp"

namespace ccmrmp {

/// The search cannot find a plan, however long it runs; the message says why.
class NoPlan : public std::runtime_error {
 public:
  NoPlan(const std::string& reason, std::vector<int> robots, const Vec3& place)
      : std::runtime_error(reason), robots(std::move(robots)), place(place) {}

  std::vector<int> robots;
  Vec3 place;
};

/// It is proven that the certificate accepts no plan, or none with the gain that the message names.
class Infeasible : public NoPlan {
 public:
  using NoPlan::NoPlan;
};

}  // namespace ccmrmp
