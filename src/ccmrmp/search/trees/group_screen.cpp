#include "ccmrmp/search/trees/group_screen.hpp"

#include <utility>

namespace ccmrmp {

GroupScreen::GroupScreen(const Assignment& assignment)
    : assignment_(&assignment), verdicts_(assignment.group.size()) {
  for (const int robot : assignment.group) {
    stretches_.push_back(&screens_.emplace_back(assignment, assignment.world->agents[robot]).stretch());
  }
}

bool GroupScreen::judge_whole(std::span<const Motion> motions, bool parks, const Deadline& deadline) {
  begin(0, parks);
  for (int member = 0; member < members(); ++member) {
    if (!offer(member, motions[member], 0)) return false;
  }
  return conclude(motions, deadline);
}

bool GroupScreen::accept(int member, const Verdict& verdict) {
  verdicts_[member] = verdict;
  if (!verdict || (verdict.clashes > 0 && tolerance_ < Tolerance::clashing)) return false;
  if (tolerance_ == Tolerance::courteous) {
    const auto steps = static_cast<double>(stretches_[member]->positions.size());
    const double share = parks_ ? 1 : 2 * steps / (1 + world().expected_horizon);
    if (verdict.crowding > 0 || verdict.risk > share * world().budget.mission) return false;
  }
  double shared = 0;
  return member == 0 ||
         safe_together(world(), *stretches_[member], std::span(stretches_).first(member), shared);
}

bool GroupScreen::share_risks() {
  if (!world().budget.has_mission()) return true;
  bool safe = true;
  for (int member = 0; member < members(); ++member) {
    std::swap(stretches_[member], stretches_[0]);
    safe = safe &&
           safe_together(world(), *stretches_[0], std::span(stretches_).subspan(1), verdicts_[member].risk);
    std::swap(stretches_[member], stretches_[0]);
  }
  return safe;
}

}  // namespace ccmrmp
