#include "ccmrmp/search/guided/legs.hpp"

#include <algorithm>
#include <limits>

namespace ccmrmp {
namespace {

/// Where the line from `a` through `b` comes nearest to that from `d` through `c`, if that is beyond both.
std::optional<Vec3> apex(const Vec3& a, const Vec3& b, const Vec3& c, const Vec3& d) {
  const Vec3 out = (b - a).normalized(), back = (c - d).normalized();
  const double cosine = out.dot(back), sine_squared = 1 - cosine * cosine;
  if (sine_squared < 1e-3) return std::nullopt;
  const double ahead = (out - cosine * back).dot(c - b) / sine_squared,
               behind = (back - cosine * out).dot(b - c) / sine_squared;
  if (ahead < 0 || behind < 0) return std::nullopt;
  return (b + ahead * out + c + behind * back) / 2;
}

class Smoother {
 public:
  Smoother(const Request& request, const Query& query)
      : world_(request.world), query_(&query), dynamics_(&query.validator->agent().dynamics()) {}

  /// Keeps the legs if they are safe and cheaper than the best so far.
  bool offer(const std::vector<Leg>& legs) {
    dynamics_->begin(query_->state.data(), trial_);
    std::vector<int> lengths;
    for (const Leg& leg : legs) {
      if (leg.overlap > 0) trial_.shorten(std::min(leg.overlap, lengths.back()));
      dynamics_->stand(leg.departure - trial_.steps(), trial_);
      const int before = trial_.steps();
      if (!drive_leg(*query_, leg, trial_)) return false;
      lengths.push_back(trial_.steps() - before);
    }
    if (trial_.steps() >= cost_) return false;
    const Validation validation = query_->validator->finish(trial_.positions, 0, 0);
    const double cost = trial_.steps() + world_->risk_price * validation.risk + validation.start_zone_steps;
    if (!validation || validation.conflicts > 0 ||
        !query_->validator->within_mission(validation.risk, validation.imposed_risk) || cost >= cost_)
      return false;
    std::swap(best_, trial_);
    legs_ = legs;
    lengths_ = std::move(lengths);
    cost_ = cost;
    return true;
  }

  void join_corners(const Deadline& deadline) {
    const Vec3 start = dynamics_->position(query_->state.data());
    for (std::size_t i = 0; i + 1 < legs_.size() && !deadline.expired();) {
      std::vector<Leg> legs = legs_;
      legs[i].to = legs[i + 1].to;
      legs.erase(legs.begin() + static_cast<std::ptrdiff_t>(i) + 1);
      if (offer(legs)) continue;
      const auto point = i + 2 < legs_.size() ? apex(i > 0 ? legs_[i - 1].to : start, legs_[i].to,
                                                     legs_[i + 1].to, legs_[i + 2].to)
                                              : std::nullopt;
      if (point) legs[i].to = *point;
      if (!point || !offer(legs)) ++i;
    }
  }

  void round_corners(const Deadline& deadline) {
    for (std::size_t i = 0; i < legs_.size() && !deadline.expired(); ++i) {
      std::vector<Leg> legs = legs_;
      legs[i].turns_first = false;
      legs[i].overlap = i > 0 ? std::min(lengths_[i - 1], dynamics_->braking_steps()) : 0;
      while (!offer(legs) && legs[i].overlap > 0) legs[i].overlap = legs[i].overlap * 3 / 5;
    }
  }

  Motion result() && { return std::move(best_); }

 private:
  const World* world_;
  const Query* query_;
  const Dynamics* dynamics_;
  Motion best_, trial_;
  std::vector<Leg> legs_;
  std::vector<int> lengths_;  ///< of the legs, in steps, without their waits
  double cost_ = std::numeric_limits<double>::infinity();
};

}  // namespace

bool drive_leg(const Query& query, const Leg& leg, Motion& motion) {
  const Vec3& to = leg.to;
  const Agent& agent = query.validator->agent();
  const Dynamics& dynamics = agent.dynamics();
  const double precision = std::clamp(0.01 * query.slack, 1e-5 * agent.type->scale, 1e-3 * agent.type->scale);
  const Vec3 offset = to - motion.positions.back();
  if (leg.turns_first && offset.norm() > precision && dynamics.velocity(motion.last_state()).isZero(0)) {
    const auto faces_it = [&](const Vec3& facing) {
      return facing.isZero() || facing.dot(offset.normalized()) > 1 - 1e-12;
    };
    while (!faces_it(dynamics.facing(motion.last_state())) && motion.steps() < kMaxSteps) {
      dynamics.drive({Maneuver::Kind::cruise, 1, offset.normalized(), 0}, motion);
    }
  }
  return dynamics.arrive(to, precision, motion);
}

std::optional<Motion> smoothed(const Request& request, const Query& query, const std::vector<Leg>& legs,
                               const Deadline& deadline) {
  Smoother smoother(request, query);
  if (!smoother.offer(legs)) return std::nullopt;
  smoother.join_corners(deadline);
  smoother.round_corners(deadline);
  return std::move(smoother).result();
}

}  // namespace ccmrmp
