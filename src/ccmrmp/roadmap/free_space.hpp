#pragma once

#include "ccmrmp/risk/obstacle_risk.hpp"
#include "ccmrmp/roadmap/size_classes.hpp"

namespace ccmrmp {

/// What obstacles and walls cost the robots of each size class. Thread-safe.
class FreeSpace {
 public:
  /// Borrows its arguments.
  FreeSpace(const ObstacleIndex& index, const SizeClasses& sizes)
      : index(index), sizes(sizes), risk_(index, 1e-3 * sizes.budget()) {}

  [[nodiscard]] bool in_bounds(const Vec3& point) const {
    return (point - index.workspace().low).minCoeff() >= 0 &&
           (index.workspace().high - point).minCoeff() >= 0;
  }
  /// The risk of standing there; 1 out of bounds.
  [[nodiscard]] float at(const Vec3& point, int size) const;
  /// The highest risk at the closest approaches strictly between two points, or 0 if there are none.
  [[nodiscard]] float between(const Vec3& from, const Vec3& to, int size) const;
  /// The highest risk of the whole straight move.
  [[nodiscard]] float along(const Vec3& from, const Vec3& to, int size) const {
    return std::max({at(from, size), at(to, size), between(from, to, size)});
  }

  const ObstacleIndex& index;
  const SizeClasses& sizes;

 private:
  ObstacleRisk risk_;
};

}  // namespace ccmrmp
