#pragma once

#include <array>
#include <cmath>
#include <vector>

#include "ccmrmp/risk/checker.hpp"

namespace ccmrmp {

/// A robot's covariance before and after one step.
struct StepSpreads {
  const Spread &before, &after;
};

template <class Mover>
StepSpreads spreads_over(const Mover& mover, int step) {
  return {mover.spread(step - 1), mover.spread(step)};
}

/// What two independent robots cost each other over one step of a search. It is symmetric in the two, so
/// that a reservation table can take back exactly what it charged.
class PairRisk {
 public:
  static constexpr std::size_t kMostTables = 4;

  PairRisk(const Checker& checker, bool has_mission) : checker_(&checker), has_mission_(has_mission) {}

  /// Makes lookups of the pairs with this round covariance and contact distance, if there is room.
  void tabulate(const Spread& a, const Spread& b, double contact);

  /// The checker's bound at the step's end, or at the closest approach within the step if that is higher; 0
  /// if negligible; 1 if the bodies meet. Under p_mission it is no less than what the certificate adds for
  /// the step.
  [[nodiscard]] double over_step(const Vec3& offset_before, const Vec3& offset, const StepSpreads& a,
                                 const StepSpreads& b, double contact) const {
    const Vec3 move = offset - offset_before;
    const bool passes = offset_before.dot(move) < 0 && offset.dot(move) > 0;
    const Vec3 nearest = passes ? nearest_on_segment(offset_before, offset) : offset;
    if (std::min(nearest.squaredNorm(), offset_before.squaredNorm()) < contact * contact * (1 - 1e-9))
      return 1;
    double risk = at(nearest, a.after, b.after, contact);
    if (passes && !(a.after.round && b.after.round))
      risk = std::max(risk, at(offset, a.after, b.after, contact));
    return has_mission_ ? std::max(risk, first_contact(offset_before, offset, a, b, contact)) : risk;
  }

  [[nodiscard]] double at(const Vec3& offset, const Spread& a, const Spread& b, double contact) const {
    const double variance = a.variance + b.variance;
    if (a.round && b.round) {
      for (const Table& table : tables_) {
        if (contact != table.contact || std::abs(variance - table.variance) > 1e-4 * variance) continue;
        const double place = offset.squaredNorm() * table.scale;
        if (place >= kIntervals) return 0;
        const int below = static_cast<int>(place);
        return table.risks[below] + (place - below) * (table.risks[below + 1] - table.risks[below]);
      }
    }
    return computed(offset, a, b, contact);
  }

  [[nodiscard]] const Checker& checker() const { return *checker_; }

 private:
  static constexpr int kIntervals = 192;

  /// Risks at even steps of the squared distance. Where risks are small they are convex in it, so that
  /// interpolation rounds up.
  struct Table {
    double contact, variance, scale;
    std::array<double, kIntervals + 1> risks;
  };

  [[nodiscard]] double computed(const Vec3& offset, const Spread& a, const Spread& b, double contact) const;

  [[nodiscard]] double first_contact(const Vec3& offset_before, const Vec3& offset, const StepSpreads& a,
                                     const StepSpreads& b, double contact) const;

  const Checker* checker_;
  bool has_mission_;
  std::vector<Table> tables_;
};

}  // namespace ccmrmp
