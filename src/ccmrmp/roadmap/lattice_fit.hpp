#pragma once

#include <cstdint>
#include <optional>
#include <span>

#include "ccmrmp/geometry/obstacle_index.hpp"

namespace ccmrmp {

/// A square or cubic lattice, turned about the z axis.
struct LatticeFrame {
  enum class Fit : std::uint8_t {
    none,
    partial,  ///< most obstacles or robots line up with it, but it may miss some gaps
    exact,    ///< every obstacle is a union of its cells, so that the cells' centres lead through every gap
  };

  Vec3 origin = Vec3::Zero();  ///< one of its points
  double cosine = 1, sine = 0, pitch = 1;
  Fit fit = Fit::none;

  /// A vector along the lattice's axes, and back.
  [[nodiscard]] Vec3 turn_in(const Vec3& v) const {
    return {cosine * v.x() + sine * v.y(), cosine * v.y() - sine * v.x(), v.z()};
  }
  [[nodiscard]] Vec3 turn_out(const Vec3& v) const {
    return {cosine * v.x() - sine * v.y(), cosine * v.y() + sine * v.x(), v.z()};
  }
};

/// The lattice whose cells' sides line up best with the obstacles' faces, however those are described. Its
/// pitch is near `wanted` and at least `least`. Among equally good ones it takes that with most of `places`
/// on it.
LatticeFrame fit_lattice(const ObstacleIndex& index, double least, double wanted,
                         std::span<const Vec3> places);

/// The lattice that nearly all of many `places` lie on, as on a floor with a grid of markers, if there is
/// one.
std::optional<LatticeFrame> lattice_through(std::span<const Vec3> places, double least, double wanted);

}  // namespace ccmrmp
