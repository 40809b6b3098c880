// The recursion of recursion.hpp for several robots under one Kalman filter, with cross-covariances.
// A link measures the offset pᵢ − pⱼ (after Theurkauf, Ahmed and Lahijanian 2025).
#pragma once

#include <cstdint>
#include <span>
#include <utility>
#include <vector>

#include "ccmrmp/belief/problem.hpp"
#include "ccmrmp/belief/team_model.hpp"

namespace ccmrmp {

/// Steps the stacked (Σ, Λ), held in the caller's buffers of `size()` doubles; `from` and `to` may be the
/// same. Thread-safe. For n stacked states, the motion and each measurement cost O(n²).
class TeamFilter {
 public:
  /// `members` are indices of the problem's robots. Everywhere else, a member is a place in that list.
  TeamFilter(const Problem& problem, const std::vector<int>& members);
  explicit TeamFilter(TeamModel model);

  [[nodiscard]] int size() const { return 2 * model_.states * model_.states; }
  void start(double* to) const;
  /// One step. `fixes` says for each member whether its own sensor is read, also if it works everywhere.
  void advance(const double* from, std::span<const std::uint8_t> fixes,
               std::span<const std::pair<int, int>> links, double* to) const;

  /// Of a member's position. Like the next, it does not depend on the last step's own measurements.
  [[nodiscard]] Spread spread(const double* covariance, int member) const;
  /// Of the offset between two members: Γₐₐ + Γ_bb − Γ_ab − Γ_ba.
  [[nodiscard]] Spread offset_spread(const double* covariance, int a, int b) const;
  /// The symmetric part of the covariance between a member's true position a step after `before` and that at
  /// `before`.
  [[nodiscard]] Mat3 lag(const double* before, int member) const;
  /// The same for the offset between two members.
  [[nodiscard]] Mat3 offset_lag(const double* before, int a, int b) const;

 private:
  /// An entry of a block-diagonal matrix that is not zero.
  struct Entry {
    int row, column;
    double value;
  };

  void carry(const std::vector<Entry>& motion, const double* from, double* to, double* scale,
             double* scratch) const;
  void condition(const double* cross, double variance, double scale, double* sigma) const;
  [[nodiscard]] Mat3 position_block(const double* covariance, int a, int b) const;
  [[nodiscard]] Mat3 lag_block(const double* before, int later, int earlier) const;

  TeamModel model_;
  std::vector<Entry> open_loop_, closed_loop_, noise_;
};

}  // namespace ccmrmp
