#pragma once

#include <vector>

#include "ccmrmp/search/reservations/reservation_table.hpp"

namespace ccmrmp {

/// Over steps `begin` to `end`, robot `first` runs too much risk, and `second` adds most of it.
/// `second` is `first` if no teammate does.
struct Conflict {
  int first, second;
  int begin, end;    ///< `end` is kNever if both are parked
  double allowance;  ///< a pair risk that would mend it, or at least well below the present one
};

/// Reads the conflicts off a reservation table, looking again only at robots whose risks have changed.
class ConflictFinder {
 public:
  ConflictFinder(const ReservationTable& reservations, Allocation allocation);

  /// One for each pair, the earliest first.
  std::vector<Conflict> find();

 private:
  struct Finding {
    long version = -1;
    std::vector<Conflict> conflicts;
  };

  void find_exceeded_budgets(int robot, std::vector<Conflict>& found);
  void find_exceeded_shares(int robot, std::vector<Conflict>& found);
  void find_failed_mission(int robot, std::vector<Conflict>& found);
  [[nodiscard]] int last_to_arrive() const;

  const ReservationTable* reservations_;
  Allocation allocation_;
  std::vector<Finding> findings_;
  std::vector<Encounter> met_;
};

}  // namespace ccmrmp
