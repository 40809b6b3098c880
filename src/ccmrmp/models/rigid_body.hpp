// Whether true bodies in the plane touch, at rest or at any moment of a step.
#pragma once

#include <array>
#include <span>
#include <vector>

#include "ccmrmp/belief/problem.hpp"
#include "ccmrmp/geometry/piece.hpp"

namespace ccmrmp {

/// All points within `radius` of a simple polygon, which may be concave, a segment or a single point.
struct Outline {
  /// Borrows the robot. One without a polygon is a disc.
  static Outline of(const Robot& robot);
  static Outline disc(double radius);

  std::span<const BodyPoint> corners;
  double radius = 0;
  double lever = 0;  ///< the farthest corner's distance from the origin; 0 for what never turns

  [[nodiscard]] double reach() const { return lever + radius; }
};

/// A body that goes from one pose to another at a constant speed and turn rate: along an arc, or straight if
/// the headings are equal. Headings are not wrapped.
struct MovingBody {
  Outline outline;
  Pose from, to;

  [[nodiscard]] Pose at(double share) const;
  /// No point of it travels farther.
  [[nodiscard]] double travel() const;
};

/// A convex piece of the obstacles as a body. A box, which may be endless, is cut to a square about `center`.
class PieceBody {
 public:
  PieceBody(const Piece& piece, BodyPoint center, double half_side);
  PieceBody(const PieceBody&) = delete;
  PieceBody& operator=(const PieceBody&) = delete;

  MovingBody body;

 private:
  std::array<BodyPoint, 4> corners_;
};

/// Keeps scratch space, so each thread needs its own.
class ContactTest {
 public:
  /// Bodies count as touching when they are this share of their size and travel apart.
  static constexpr double kTolerance = 1e-5;

  struct Gap {
    double distance;      ///< 0 or less if they overlap
    BodyPoint direction;  ///< a unit vector; from the first body to the second if they do not
  };

  Gap gap(const Outline& a, const Pose& at_a, const Outline& b, const Pose& at_b);
  /// True if they touch at any moment, and false if they never come within the tolerance.
  bool touch(const MovingBody& a, const MovingBody& b);

 private:
  std::vector<BodyPoint> first_, second_;
  std::vector<std::array<double, 2>> intervals_;
};

/// The greatest value of direction · p over the body at this pose.
double support(const Outline& outline, const Pose& pose, BodyPoint direction);

/// Whether the polygon has an area, and no two of its edges meet but neighbours at their corner.
bool is_simple(std::span<const BodyPoint> polygon);

}  // namespace ccmrmp
