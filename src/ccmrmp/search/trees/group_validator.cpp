#include "ccmrmp/search/trees/group_validator.hpp"

#include <utility>

namespace ccmrmp {

GroupValidator::GroupValidator(const Request& request)
    : request_(&request), validations_(request.group.size()) {
  for (const int robot : request.group) {
    segments_.push_back(&validators_.emplace_back(request, request.world->agents[robot]).segment());
  }
}

bool GroupValidator::validate_whole(std::span<const Motion> motions, bool parks, const Deadline& deadline) {
  begin(0, parks);
  for (int member = 0; member < members(); ++member) {
    if (!offer(member, motions[member], 0)) return false;
  }
  return conclude(motions, deadline);
}

bool GroupValidator::accept(int member, const Validation& validation) {
  validations_[member] = validation;
  if (!validation || (validation.conflicts > 0 && tolerance_ < Tolerance::conflicting)) return false;
  if (tolerance_ == Tolerance::cautious) {
    const auto steps = static_cast<double>(segments_[member]->positions.size());
    const double share = parks_ ? 1 : 2 * steps / (1 + world().expected_horizon);
    if (validation.start_zone_steps > 0 || validation.risk > share * world().budget.mission) return false;
  }
  double shared = 0;
  return member == 0 ||
         safe_together(world(), *segments_[member], std::span(segments_).first(member), shared);
}

bool GroupValidator::share_risks() {
  if (!world().budget.has_mission()) return true;
  bool safe = true;
  for (int member = 0; member < members(); ++member) {
    std::swap(segments_[member], segments_[0]);
    safe = safe &&
           safe_together(world(), *segments_[0], std::span(segments_).subspan(1), validations_[member].risk);
    std::swap(segments_[member], segments_[0]);
  }
  return safe;
}

}  // namespace ccmrmp
