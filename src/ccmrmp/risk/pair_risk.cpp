#include "ccmrmp/risk/pair_risk.hpp"

#include "ccmrmp/risk/first_contact.hpp"

namespace ccmrmp {

void PairRisk::tabulate(const Spread& a, const Spread& b, double contact) {
  const CheckerOptions& options = checker_->options();
  const bool smooth = options.method == Method::exact && options.allocation != Allocation::equal;
  const double variance = a.variance + b.variance;
  // With noise far below the bodies' size the risk falls within an interval or two.
  const bool resolved = variance > 0 && contact * contact < 64 * variance;
  if (!smooth || !resolved || !a.round || !b.round || tables_.size() == kMostTables) return;
  const double reach = checker_->pair_reach(variance, contact);
  Table table{contact, variance, kIntervals / (reach * reach), {}};
  for (int i = 0; i <= kIntervals; ++i) {
    table.risks.at(i) = checker_->pair({std::sqrt(i / table.scale), 0, 0}, a, b, contact);
  }
  tables_.push_back(table);
}

double PairRisk::first_contact(const Vec3& offset_before, const Vec3& offset, const StepSpreads& a,
                               const StepSpreads& b, double contact) const {
  const double variance =
      std::max(a.before.variance + b.before.variance, a.after.variance + b.after.variance);
  const double reach = checker_->pair_reach(variance, contact);
  if (closest_approach_squared(offset_before, offset) > reach * reach) return 0;
  const auto covariance = StepCovariance::any_lag(a.before.cov + b.before.cov, a.after.cov + b.after.cov);
  return std::min(1.0, first_contact_upper(offset_before, offset, covariance, contact));
}

double PairRisk::computed(const Vec3& offset, const Spread& a, const Spread& b, double contact) const {
  const double reach = checker_->pair_reach(a.variance + b.variance, contact);
  if (offset.squaredNorm() > reach * reach) return 0;
  const bool backward = offset.x() != 0 ? offset.x() < 0 : (offset.y() != 0 ? offset.y() : offset.z()) < 0;
  return backward ? checker_->pair(-offset, b, a, contact) : checker_->pair(offset, a, b, contact);
}

}  // namespace ccmrmp
