// One noisy robot among boxes: the propagator, validity checker, goal and cost that OMPL asks for.
#pragma once

#include <ompl/base/OptimizationObjective.h>
#include <ompl/base/StateValidityChecker.h>
#include <ompl/base/goals/GoalSampleableRegion.h>
#include <ompl/control/StatePropagator.h>
#include <ompl/control/spaces/RealVectorControlSpace.h>

#include <istream>
#include <vector>

#include "belief_space.hpp"

namespace peer {

namespace oc = ompl::control;

struct Box {
  Vector2d center, size;
};

/// The workspace has walls, and reaches from the origin to `size`.
struct Problem {
  Vector2d size, start, goal;
  double goal_radius, radius, dt, max_speed, gain, deviation, p_safe;
  std::vector<Box> boxes;
};

/// Reads the fields in their order, then boxes to the end of the input.
inline Problem read_problem(std::istream& in) {
  Problem p;
  for (Vector2d* point : {&p.size, &p.start, &p.goal}) in >> point->x() >> point->y();
  in >> p.goal_radius >> p.radius >> p.dt >> p.max_speed >> p.gain >> p.deviation >> p.p_safe;
  if (!in) throw std::invalid_argument("the input must begin with the problem's 13 numbers");
  for (Box box; in >> box.center.x() >> box.center.y() >> box.size.x() >> box.size.y();)
    p.boxes.push_back(box);
  return p;
}

/// One step of the mean and of (Σ, Λ) (Theurkauf et al. 2024, equations 7 and 8), with A = C = I.
class Propagator : public oc::StatePropagator {
 public:
  Propagator(const oc::SpaceInformationPtr& space, const Problem& problem)
      : StatePropagator(space),
        noise_(problem.deviation * problem.deviation * Matrix2d::Identity()),
        closed_loop_((1 - problem.dt * problem.gain) * Matrix2d::Identity()) {}

  void propagate(const ob::State* from, const oc::Control* control, double dt, ob::State* to) const override {
    const Belief& now = belief(from);
    const Vector2d velocity(control->as<oc::RealVectorControlSpace::ControlType>()->values);
    const Matrix2d prior = now.sigma + noise_;
    const Matrix2d learned = prior * (prior + noise_).inverse() * prior;
    belief(to) = {now.mean + dt * velocity, prior - learned,
                  closed_loop_ * now.lambda * closed_loop_.transpose() + learned, now.step + 1};
  }
  bool canPropagateBackward() const override { return false; }

 private:
  Matrix2d noise_, closed_loop_;
};

/// Sums a half-plane bound for each wall and box (Blackmore, Ono and Williams 2011).
class ChanceChecker : public ob::StateValidityChecker {
 public:
  ChanceChecker(const ob::SpaceInformationPtr& space, const Problem& problem)
      : StateValidityChecker(space), problem_(problem) {}

  bool isValid(const ob::State* state) const override {
    const Eigen::Array2d mean = belief(state).mean;
    const Eigen::Array2d scale = belief(state).covariance().diagonal().array().rsqrt();
    double risk = 0;
    for (int axis = 0; axis < 2; ++axis) {
      risk += tail((mean[axis] - problem_.radius) * scale[axis]);
      risk += tail((problem_.size[axis] - mean[axis] - problem_.radius) * scale[axis]);
    }
    for (const Box& box : problem_.boxes) {
      const Eigen::Array2d gap = (mean - box.center.array()).abs() - box.size.array() / 2 - problem_.radius;
      risk += tail((gap * scale).maxCoeff());
    }
    return risk <= 1 - problem_.p_safe;
  }

 private:
  /// P(Z > z), or a bound that costs nothing where z is large.
  static double tail(double z) { return z > 5 ? 3e-7 : std::erfc(z / std::sqrt(2.0)) / 2; }

  const Problem& problem_;
};

/// The disc that holds p_safe of the belief lies in the goal.
class ChanceGoal : public ob::GoalSampleableRegion {
 public:
  ChanceGoal(const ob::SpaceInformationPtr& space, const Problem& problem)
      : GoalSampleableRegion(space), problem_(problem), contour_(-2 * std::log(1 - problem.p_safe)) {
    setThreshold(problem.goal_radius);
  }

  double distanceGoal(const ob::State* state) const override {
    const Matrix2d p = belief(state).covariance();
    const double half = p.trace() / 2,
                 widest = half + std::sqrt(std::max(0.0, half * half - p.determinant()));
    return (belief(state).mean - problem_.goal).norm() + std::sqrt(contour_ * widest);
  }
  void sampleGoal(ob::State* state) const override {
    belief(state) = {problem_.goal, Matrix2d::Zero(), Matrix2d::Zero(), 0};
  }
  unsigned maxSampleCount() const override { return 1; }

 private:
  const Problem& problem_;
  double contour_;
};

class ArrivalTime : public ob::OptimizationObjective {
 public:
  using OptimizationObjective::OptimizationObjective;

  ob::Cost stateCost(const ob::State*) const override { return ob::Cost(0); }
  ob::Cost motionCost(const ob::State* from, const ob::State* to) const override {
    return ob::Cost(belief(to).step - belief(from).step);
  }
};

}  // namespace peer
