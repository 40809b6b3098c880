#include "ccmrmp/risk/pair_risk.hpp"

namespace ccmrmp {

void PairRisk::tabulate(const Spread& a, const Spread& b, double contact) {
  constexpr std::size_t kMostTables = 4;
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

double PairRisk::computed(const Vec3& offset, const Spread& a, const Spread& b, double contact) const {
  const double reach = checker_->pair_reach(a.variance + b.variance, contact);
  if (offset.squaredNorm() > reach * reach) return 0;
  const bool backward = offset.x() != 0 ? offset.x() < 0 : (offset.y() != 0 ? offset.y() : offset.z()) < 0;
  return backward ? checker_->pair(-offset, b, a, contact) : checker_->pair(offset, a, b, contact);
}

}  // namespace ccmrmp
