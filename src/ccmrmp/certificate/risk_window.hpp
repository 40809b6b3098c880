// The left side of the chance constraint (CC-K-CBS, eq. 6) for a few steps in a row.
#pragma once

#include <array>
#include <atomic>
#include <span>
#include <string>
#include <vector>

#include "ccmrmp/certificate/parking.hpp"

namespace ccmrmp {

/// All that a certificate knows before it walks through the steps.
struct Scene {
  const Schedule& schedule;
  const Forecast& forecast;
  const Parking& parking;
  const FarField& far;
  const ObstacleIndex& index;
  const ObstacleRisk& world;
  /// By robot, the whole-run risk that all threads have found so far. Once it is over 1, no more terms are
  /// computed.
  std::vector<std::atomic<double>>& mission_so_far;
};

/// Two nominal bodies that meet on the way to `step`. `second` is -1 for an obstacle or a wall.
struct Contact {
  int step, first, second;
};

/// One search for near bodies serves a whole window of steps, and their risks go through the vector kernel
/// together. A thread keeps one of these and moves it along.
class RiskWindow {
 public:
  static constexpr int kSteps = 16;
  static constexpr std::size_t kMostContacts = 64;

  /// A body in the window. Positions begin one step before it, for the sweep.
  struct Row {
    int body;
    bool round;
    bool wants_first_contact;
    double first_contact;  ///< with other bodies, summed over the window
    double radius, widest_variance, longest_stride;
    std::array<std::array<double, kSteps + 1>, 3> position;
    std::array<double, kSteps> variance, risk;

    [[nodiscard]] Vec3 at(int i) const { return {position[0][i], position[1][i], position[2][i]}; }
  };

  explicit RiskWindow(const Scene& scene)
      : scene_(scene), near_(scene.index), row_of_(scene.schedule.nominal().size(), -1) {}

  /// Assesses `count` steps from `first`. `moving` are the bodies that are not parked at step `since`.
  /// Returns them and the parked bodies near them, with the risk beyond `Parking::constant_risks(since)`.
  std::span<const Row> assess(int first, int count, std::span<const int> moving, int since,
                              std::vector<Contact>& contacts);

 private:
  int add_row(int body);
  [[nodiscard]] Extent reach_of(const Row& row) const;
  void meet_world(Row& row);
  void sweep_world(const Row& row);
  void meet(int first, int second);
  void add_first_contact(Row& a, Row& b, double reach) const;
  void flush();
  void note(const Contact& contact);

  const Scene& scene_;
  Shortlist near_;
  int first_ = 0, count_ = 0;
  std::vector<Contact>* contacts_ = nullptr;
  std::vector<Row> rows_;
  std::vector<int> row_of_;
  std::vector<Extent> boxes_;
  BoxGrid grid_;

  /// Pairs with round covariances that wait for the kernel.
  static constexpr int kBatch = 256;
  struct Waiting {
    int first, second, offset;
  };
  int waiting_ = 0;
  std::array<Waiting, kBatch> pairs_{};
  std::array<double, kBatch> distances_squared_{}, variances_{}, radii_{}, risks_{};
};

}  // namespace ccmrmp
