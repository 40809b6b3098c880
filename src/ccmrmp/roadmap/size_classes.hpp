#pragma once

#include <array>
#include <span>
#include <vector>

#include "ccmrmp/belief/spread.hpp"

namespace ccmrmp {

/// A body and a position covariance that bound those of some robots.
struct SizeClass {
  double radius;
  Spread spread;
  double overhang = 0;  ///< what a long body adds to its radius toward other robots, but not toward walls
};

/// A team's robots in a few classes by size, with the risk between any two as a table over their distance.
class SizeClasses {
 public:
  static constexpr int kMost = 4;

  /// `bodies` has an entry for each robot. `budget` is one robot's at one step.
  SizeClasses(std::span<const SizeClass> bodies, double budget, int dim);

  /// The same classes with larger bodies.
  [[nodiscard]] SizeClasses widened(double margin) const;

  /// Classes are numbered from the smallest up.
  [[nodiscard]] int count() const { return static_cast<int>(classes_.size()); }
  [[nodiscard]] const SizeClass& operator[](int size) const { return classes_[size]; }
  [[nodiscard]] int of(int robot) const { return class_of_[robot]; }

  /// What is left of the budget after a reserve for all the pairs that count as 0.
  [[nodiscard]] float budget() const { return budget_; }
  /// An upper bound, or 0 beyond `reach(a, b)`.
  [[nodiscard]] float pair_risk(int a, int b, float distance_squared) const {
    const Table& table = tables_[a * kMost + b];
    const float place = distance_squared * table.scale;
    return place < kBins ? table.risks[static_cast<int>(place)] : 0;
  }
  [[nodiscard]] double reach(int a, int b) const { return std::sqrt(kBins / tables_[a * kMost + b].scale); }
  [[nodiscard]] double reach() const;
  /// The distance at which two robots of a class spend this share of the budget on each other.
  [[nodiscard]] double separation(int size, double share) const;
  /// The clearance at which a robot of a class spends this share of the budget on a straight wall.
  [[nodiscard]] double wall_gap(int size, double share) const;

 private:
  static constexpr int kBins = 256;
  struct Table {
    float scale = 0;
    std::array<float, kBins> risks{};  ///< at the near end of even bins of the squared distance
  };

  void classify(std::span<const SizeClass> bodies, int dim);
  void tabulate();

  std::vector<SizeClass> classes_;
  std::vector<int> class_of_;
  std::vector<Table> tables_;
  float budget_;
  int dim_;
};

}  // namespace ccmrmp
