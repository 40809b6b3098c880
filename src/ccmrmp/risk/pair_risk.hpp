#pragma once

#include <array>
#include <cmath>
#include <vector>

#include "ccmrmp/risk/checker.hpp"

namespace ccmrmp {

/// What two independent robots cost each other over one step of a search. It is symmetric in the two, so
/// that a ledger can take back exactly what it charged.
class PairRisk {
 public:
  explicit PairRisk(const Checker& checker) : checker_(&checker) {}

  /// Makes lookups of the pairs with this round covariance and contact distance, if there is room.
  void tabulate(const Spread& a, const Spread& b, double contact);

  /// The checker's bound at the step's end; 0 if that is negligible; 1 if the bodies meet on the way.
  [[nodiscard]] double over_step(const Vec3& offset_before, const Vec3& offset, const Spread& a,
                                 const Spread& b, double contact) const {
    const double squared = offset.squaredNorm();
    const double stride = (offset - offset_before).squaredNorm();
    if (squared < 2 * (contact * contact + stride) &&
        closest_approach_squared(offset_before, offset) < contact * contact) {
      return 1;
    }
    const double variance = a.variance + b.variance;
    if (a.round && b.round) {
      for (const Table& table : tables_) {
        if (contact != table.contact || std::abs(variance - table.variance) > 1e-4 * variance) continue;
        const double place = squared * table.scale;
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

  const Checker* checker_;
  std::vector<Table> tables_;
};

}  // namespace ccmrmp
