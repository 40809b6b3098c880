// The chance of a first contact during one step, for bodies that move straight from step to step.
//
// A body that is on the free side of a separating plane at both ends of a step touches nothing behind that
// plane in between. So a run has no contact unless one of a sequence of half-space events E₁, E₂, ... occurs,
// and P(∪ Eₖ) ≤ P(E₁) + Σ P(Eₖ and not Eₖ₋₁) (Hunter 1976). Each step adds the events of its own planes at
// both its ends, and then those of the planes that its last position has by itself, from which the next step
// goes on. The figures of all steps and of the start add up to a bound on the whole run.
#pragma once

#include <vector>

#include "ccmrmp/belief/spread.hpp"
#include "ccmrmp/geometry/obstacle_index.hpp"

namespace ccmrmp {

/// At least P(X > a and Y ≤ b) for standard normal X and Y with this correlation or a higher one.
double upcrossing_upper(double a, double b, double correlation);

/// The covariance of a position's error before and after a step, and between the two.
struct StepCovariance {
  Mat3 before, after, lag;

  /// For an error whose correlation over time is unknown: it assumes the worst.
  static StepCovariance any_lag(const Mat3& before, const Mat3& after) {
    return {before, after, -(before + after) / 2};
  }
  /// Of the offset between two bodies with independent errors.
  StepCovariance operator+(const StepCovariance& other) const {
    return {before + other.before, after + other.after, lag + other.lag};
  }
};

/// For two bodies with this offset at step 0, the sum of whose radii is `contact`.
double start_contact_upper(const Vec3& offset, const Mat3& covariance, double contact);
/// For two bodies whose offset goes from `before` to `after`.
double first_contact_upper(const Vec3& before, const Vec3& after, const StepCovariance& covariance,
                           double contact);

/// The same for one body against all obstacles and walls. It keeps buffers, so each thread needs its own.
class ObstacleContact {
 public:
  /// Borrows the index. All that is too far away to look at is charged `tolerance` in each answer.
  ObstacleContact(const ObstacleIndex& index, double tolerance);
  void set_radius(double radius) {
    radius_ = radius;
    first_.deviation = last_.deviation = -1;
  }

  double at_start(const Vec3& position, const Spread& spread);
  /// `lag` is the covariance between the two positions. It is quickest for consecutive steps.
  double over_step(const Vec3& from, const Vec3& to, const Spread& before, const Spread& after,
                   const Mat3& lag);
  /// Only obstacles within this distance of the body's centre are looked at.
  [[nodiscard]] double reach(double deviation) const { return radius_ + deviations_ * deviation; }
  [[nodiscard]] double tolerance() const { return tolerance_; }

 private:
  struct Plane {
    Vec3 normal;
    double distance;  ///< from the corridor's first point to the obstacles behind the plane
  };
  /// A convex region about a segment that no obstacle within reach enters.
  struct Corridor {
    Vec3 from = Vec3::Zero();
    double deviation = -1;
    bool blocked = false;  ///< the segment itself meets an obstacle
    std::vector<Plane> planes;
  };
  struct Near {
    double distance;
    Vec3 toward;
    const Piece* piece;
  };

  void enclose(const Vec3& from, const Vec3& to, double deviation, Corridor& corridor);
  [[nodiscard]] double gap(const Corridor& corridor, const Plane& plane, const Vec3& position) const {
    return plane.distance - plane.normal.dot(position - corridor.from) - radius_;
  }
  /// The chance of being outside `next` but inside `last`, at one position.
  [[nodiscard]] double change(const Corridor& last, const Corridor& next, const Vec3& position,
                              const Mat3& covariance) const;

  const ObstacleIndex* index_;
  double tolerance_, deviations_, radius_ = 0;
  Corridor first_, swept_, last_;
  std::vector<Near> near_;
};

}  // namespace ccmrmp
