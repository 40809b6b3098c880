#pragma once

#include <cstdint>
#include <span>
#include <utility>
#include <vector>

#include "ccmrmp/belief/team_filter.hpp"
#include "ccmrmp/search/reservations/path.hpp"
#include "ccmrmp/search/setup/world.hpp"
#include "ccmrmp/search/validation/swept_risk.hpp"

namespace ccmrmp {

/// A group's joint belief along one joint motion, step by step, with the measurements that it counts on.
///
/// A member takes its own fix where it is likely enough to come. Failing that, it links to the best
/// localised teammate that is likely enough to be in range.
class JointBelief {
 public:
  /// One member's steps; entry 0 is at the step given to `begin`.
  struct Member {
    const Agent* agent;
    SweptRisk swept_risk;
    std::vector<Spread> spreads;
    /// Obstacles, and what correlation adds to its pairs' risks as independent robots.
    std::vector<double> step_risks;
    std::vector<int> fixes;
    std::vector<Link> links;
  };

  JointBelief(const World& world, const std::vector<int>& group);

  /// The belief at step 0: the joint covariance, then each member's MissAllowance::reserve.
  [[nodiscard]] std::vector<double> start() const;
  void begin(const double* covariance, int step);
  /// Takes one step between these positions. False if a member's risk is over the budget.
  bool advance(std::span<const Vec3> before, std::span<const Vec3> now);
  /// Takes the last step out of the members' records.
  void retract();

  [[nodiscard]] int step() const { return step_; }
  [[nodiscard]] std::span<const double> covariance() const { return covariance_; }
  [[nodiscard]] bool settled() const { return has_settled(previous_, covariance_); }
  [[nodiscard]] const Member& member(int index) const { return members_[index]; }

 private:
  void charge_correlation(int a, int b, const Vec3& before, const Vec3& offset);
  void choose_fix(int index, const Vec3& position);
  void choose_link(int index, std::span<const Vec3> positions);
  [[nodiscard]] MissAllowance allowance(int index) const;
  void spend(int index, double missed);

  const World* world_;
  TeamFilter filter_;
  std::vector<Member> members_;
  int step_ = 0;
  std::vector<double> previous_, covariance_;
  std::vector<std::uint8_t> fixes_;
  std::vector<std::pair<int, int>> links_;
};

}  // namespace ccmrmp
