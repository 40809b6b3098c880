#include "ccmrmp/search/setup/covariance_table.hpp"

#include <algorithm>
#include <cmath>
#include <optional>

namespace ccmrmp {

namespace {

/// Makes a slowly changing table piecewise constant: a run of covariances that are within 0.5% of its first
/// becomes one bound on them all, so that the risks of a parked robot are computed once a run.
class Runs {
 public:
  Runs(int dim, std::size_t first) : dim_(dim), first_(first) {}

  /// Call it with the table after each new entry.
  void extend(std::vector<Spread>& table) {
    const Mat3 change = table.back().cov - table[first_].cov;
    if (const double size = change.norm(); size <= 0.005 * table[first_].variance) {
      slack_ = std::max(slack_, size);
      return;
    }
    level(table, table.size() - 1);
    first_ = table.size() - 1;
    slack_ = 0;
  }
  /// The share of the table that the last run takes.
  [[nodiscard]] double last_share(const std::vector<Spread>& table) const {
    return 1 - static_cast<double>(first_) / static_cast<double>(table.size());
  }
  /// Ends the table with one entry for the last run.
  void finish(std::vector<Spread>& table) const {
    table.resize(std::min(table.size(), first_ + 2));
    level(table, table.size());
  }

 private:
  void level(std::vector<Spread>& table, std::size_t end) const {
    const Spread bound(table[first_].cov + slack_ * Mat3(Vec3(1, 1, dim_ - 2).asDiagonal()), dim_);
    for (std::size_t step = first_ + 1; step < end; ++step) table[step] = bound;
  }

  int dim_;
  std::size_t first_;
  double slack_ = 0;
};

}  // namespace

bool has_settled(std::span<const double> before, std::span<const double> after) {
  double size = 0;
  for (const double entry : after) size = std::max(size, std::abs(entry));
  for (std::size_t i = 0; i < before.size(); ++i) {  // entry by entry, since states may differ in scale
    if (!(std::abs(after[i] - before[i]) <= 1e-6 * std::abs(after[i]) + 1e-15 * size)) return false;
  }
  return std::isfinite(size);
}

CovarianceTable::CovarianceTable(const LinearModel& model, const Deadline* deadline) : recursion(model) {
  constexpr int kLongestTable = 5000, kExactSteps = 32;
  std::optional<Runs> runs;
  std::vector<double> before(recursion.size());
  std::vector<double> after(recursion.size());
  recursion.start(before.data());
  std::vector<Spread> table = {recursion.spread(before.data())};
  bool settled = false;
  while (!settled && std::ssize(table) < kLongestTable) {
    if (deadline != nullptr && table.size() % 256 == 0 && deadline->expired()) throw OutOfTime();
    recursion.advance(before.data(), true, after.data());
    table.push_back(recursion.spread(after.data()));
    settled = has_settled(before, after);
    before.swap(after);
    // Risks of round covariances are quick to compute.
    if (!runs && !table.back().round && std::ssize(table) > kExactSteps)
      runs.emplace(model.dim, table.size() - 1);
    if (!runs) continue;
    runs->extend(table);
    settled = settled || (std::ssize(table) > kLongestTable / 5 && runs->last_share(table) > 0.75);
  }
  if (runs) runs->finish(table);
  typical = settled ? table.back() : table[1];
  if (settled) spreads = std::make_shared<const std::vector<Spread>>(std::move(table));
}

}  // namespace ccmrmp
