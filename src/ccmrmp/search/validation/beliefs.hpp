#pragma once

#include <array>
#include <deque>
#include <memory>
#include <vector>

#include "ccmrmp/search/reservations/track.hpp"
#include "ccmrmp/search/setup/world.hpp"

namespace ccmrmp {

/// A teammate on a known path whose offset a robot may measure.
struct Beacon {
  int robot;
  TrackPtr track;
};

/// The covariances that one robot can have during one search, each known by a number; 0 is its start's.
///
/// With a sensor that works everywhere they are a table, and the number is the step. Otherwise they form a
/// tree that branches on which measurements were taken, and grows as the search asks.
class Beliefs {
 public:
  static constexpr int kNoMeasurement = -1, kOwnFix = -2;

  struct Step {
    int belief;
    int source;  ///< of the measurement that the plan has to list: one of the above, or a teammate
  };

  Beliefs(const World& world, const Agent& agent, std::vector<Beacon> beacons);

  /// The belief at `step` of a robot that is then at `position`. It is `belief` again once that has settled.
  Step next(int belief, const Vec3& position, int step) {
    if (table_ == nullptr) return measure(belief, position, step);
    return {std::min(belief + 1, static_cast<int>(table_->size()) - 1), kNoMeasurement};
  }

  /// The reference stays valid for as long as this object.
  [[nodiscard]] const Spread& spread(int belief) const {
    return table_ != nullptr ? (*table_)[belief] : nodes_[belief].spread;
  }

  /// The belief at a step, where that does not depend on the path.
  [[nodiscard]] int at_step(int step) const { return std::min(step, static_cast<int>(table_->size()) - 1); }
  [[nodiscard]] bool depend_on_path() const { return table_ == nullptr; }
  [[nodiscard]] const std::vector<Beacon>& beacons() const { return beacons_; }
  /// The step after which no beacon changes.
  [[nodiscard]] int beacons_settled() const { return beacons_settled_; }
  /// How many covariances are stored, for searches that bound their memory.
  [[nodiscard]] std::size_t size() const { return nodes_.size(); }

 private:
  struct Node {
    Spread spread;
    MissAllowance allowance;
    // Its children. Entry 1 of a pair is for a measurement that uses the MissAllowance's reserve.
    int blind = -1;
    std::array<int, 2> fixed = {-1, -1}, linked = {-1, -1};
    std::array<double, 2> link_variance{};
  };

  Step measure(int belief, const Vec3& position, int step);
  Step link(int belief, int blind, const Vec3& position, int step);
  template <class Advance>
  int grow(int parent, bool draws, Advance&& advance);

  const World* world_;
  const Agent* agent_;
  const std::vector<Spread>* table_;
  std::vector<Beacon> beacons_;
  int beacons_settled_ = 0;
  std::deque<Node> nodes_;
  std::vector<double> covariances_;
};

}  // namespace ccmrmp
