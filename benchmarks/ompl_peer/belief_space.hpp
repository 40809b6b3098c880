// Gaussian beliefs of a planar single integrator as an OMPL state space, with the 2-Wasserstein distance.
// Matrices have a fixed size and the distance a closed form, so that OMPL is not charged for slow algebra.
#pragma once

#include <ompl/base/StateSpace.h>

#include <Eigen/Core>
#include <Eigen/LU>
#include <algorithm>
#include <cmath>
#include <memory>

namespace peer {

namespace ob = ompl::base;
using Eigen::Matrix2d;
using Eigen::Vector2d;

struct Belief {
  Vector2d mean;
  Matrix2d sigma, lambda;
  int step;

  [[nodiscard]] Matrix2d covariance() const { return sigma + lambda; }
};

struct BeliefState : ob::State, Belief {};

inline Belief& belief(ob::State* state) { return *static_cast<BeliefState*>(state); }
inline const Belief& belief(const ob::State* state) { return *static_cast<const BeliefState*>(state); }

/// Targets have a uniform mean and a round covariance that leans toward low uncertainty.
class BeliefSampler : public ob::StateSampler {
 public:
  BeliefSampler(const ob::StateSpace* space, const Vector2d& size, double most_variance)
      : StateSampler(space), size_(size), most_variance_(most_variance) {}

  void sampleUniform(ob::State* state) override {
    const Vector2d mean(rng_.uniformReal(0, size_.x()), rng_.uniformReal(0, size_.y()));
    const double variance = most_variance_ * rng_.uniform01() * rng_.uniform01();
    belief(state) = {mean, variance * Matrix2d::Identity(), Matrix2d::Zero(), 0};
  }
  void sampleUniformNear(ob::State* state, const ob::State* near, double distance) override {
    belief(state) = belief(near);
    belief(state).mean += distance * Vector2d(rng_.uniformReal(-1, 1), rng_.uniformReal(-1, 1));
  }
  void sampleGaussian(ob::State* state, const ob::State* mean, double deviation) override {
    belief(state) = belief(mean);
    belief(state).mean += deviation * Vector2d(rng_.gaussian01(), rng_.gaussian01());
  }

 private:
  Vector2d size_;
  double most_variance_;
};

class BeliefSpace : public ob::StateSpace {
 public:
  BeliefSpace(const Vector2d& size, double most_variance) : size_(size), most_variance_(most_variance) {}

  /// In 2D, tr (P₂^½ P₁ P₂^½)^½ = √(tr P₁P₂ + 2 √(det P₁ det P₂)).
  double distance(const ob::State* first, const ob::State* second) const override {
    const Belief &a = belief(first), &b = belief(second);
    const Matrix2d p = a.covariance(), q = b.covariance();
    const double overlap =
        std::sqrt(p.cwiseProduct(q).sum() + 2 * std::sqrt(p.determinant() * q.determinant()));
    return std::sqrt((a.mean - b.mean).squaredNorm() + std::max(0.0, p.trace() + q.trace() - 2 * overlap));
  }

  unsigned getDimension() const override { return 5; }
  double getMaximumExtent() const override { return size_.norm() + std::sqrt(2 * most_variance_); }
  double getMeasure() const override { return size_.prod(); }
  void enforceBounds(ob::State* state) const override {
    belief(state).mean = belief(state).mean.cwiseMax(0).cwiseMin(size_);
  }
  bool satisfiesBounds(const ob::State* state) const override {
    return belief(state).mean.minCoeff() >= 0 && (size_ - belief(state).mean).minCoeff() >= 0;
  }
  void copyState(ob::State* to, const ob::State* from) const override { belief(to) = belief(from); }
  bool equalStates(const ob::State* a, const ob::State* b) const override {
    return belief(a).mean == belief(b).mean && belief(a).covariance() == belief(b).covariance();
  }
  void interpolate(const ob::State* from, const ob::State* to, double t, ob::State* state) const override {
    const Belief a = belief(from), b = belief(to);
    belief(state) = {a.mean + t * (b.mean - a.mean), a.sigma + t * (b.sigma - a.sigma),
                     a.lambda + t * (b.lambda - a.lambda), a.step};
  }
  ob::StateSamplerPtr allocDefaultStateSampler() const override {
    return std::make_shared<BeliefSampler>(this, size_, most_variance_);
  }
  ob::State* allocState() const override { return new BeliefState; }
  void freeState(ob::State* state) const override { delete static_cast<BeliefState*>(state); }

 private:
  Vector2d size_;
  double most_variance_;
};

}  // namespace peer
