#include "ccmrmp/wheeled/route_editor.hpp"

namespace ccmrmp::wheeled {

RouteEditor::RouteEditor(const MoveValidator& validator, Route& route)
    : validator_(&validator), route_(&route) {
  index();
}

double RouteEditor::span_of(CurveView curve) const {
  double sum = 0;
  for (const Segment& segment : curve)
    sum += std::abs(segment.is_spin() ? segment.turn * validator_->agent.vehicle->size : segment.length);
  return sum;
}

void RouteEditor::index() {
  offsets_.assign(1, 0);
  legs_.clear();
  for (const Move& move : *route_) {
    const double begin = offsets_.back(), end = offsets_.emplace_back(begin + span_of({&move.segment, 1}));
    if (legs_.empty() || !move.segment.continues(legs_.back().segment)) {
      legs_.push_back({move.from, move.segment, begin, end});
    } else {
      Leg& leg = legs_.back();
      leg.segment = {leg.segment.length + move.segment.length, leg.segment.turn + move.segment.turn};
      leg.end = end;
    }
  }
}

Move RouteEditor::part_of(std::size_t move, double begin, double end) const {
  const Move& whole = (*route_)[move];
  const double span = offsets_[move + 1] - offsets_[move], seconds = whole.arrive - whole.depart;
  const double from = std::max(0.0, begin - offsets_[move]) / span,
               to = std::min(span, end - offsets_[move]) / span;
  return {after(whole.from, whole.segment * from), whole.segment * (to - from), whole.depart + from * seconds,
          whole.depart + to * seconds, whole.clearance};
}

bool RouteEditor::has_room(std::span<const Move> moves, std::span<const Move> old, double wanted,
                           double share) const {
  const double near = 1.2 * validator_->agent.vehicle->size;
  return std::ranges::all_of(moves, [&](const Move& move) {
    return move.clearance >= wanted || std::ranges::any_of(old, [&](const Move& before) {
             return move.clearance >= share * before.clearance &&
                    (position(before.from) - position(move.from)).squared() < near * near;
           });
  });
}

/// First evenly over the time of the old moves, then as early as can be, with waits.
bool RouteEditor::fit_times(Route& moves, std::span<const Move> old, double stay) const {
  const double begin = old.front().depart, end = old.back().arrive;
  if (moves.empty())
    return validator_->table.is_free(validator_->agent.footprint(old.front().from), begin, stay);
  double expected = 0, driving = 0;
  for (const Move& move : moves) expected += move.arrive - move.depart;
  for (const Move& move : old) driving += move.arrive - move.depart;
  double time = begin;
  for (Move& move : moves) {
    const double seconds = (move.arrive - move.depart) * (end - begin) / expected;
    move.depart = time;
    move.arrive = time += seconds;
  }
  if (validator_->is_free(moves, stay)) return true;
  for (Move& move : moves)
    move.arrive =
        move.depart + (move.arrive - move.depart) * 0.95 * std::min(expected, driving) / (end - begin);
  return validator_->schedule(moves, begin, stay < kInfinity ? stay : end, stay);
}

bool RouteEditor::replace(double begin, double end, CurveView curve, double wanted, double share) {
  Route& route = *route_;
  const double tiny = 1e-11 * (length() + validator_->agent.vehicle->size);
  const std::size_t first = std::ranges::upper_bound(offsets_, begin + tiny) - offsets_.begin() - 1;
  const std::size_t stop = std::ranges::lower_bound(offsets_, end - tiny) - offsets_.begin();
  if (first >= stop || stop > route.size()) return false;
  const std::span<const Move> old(route.data() + first, stop - first);
  Route moves;
  Pose from = route[first].from;
  if (begin > offsets_[first] + tiny) from = moves.emplace_back(part_of(first, 0, begin)).to();
  if (!validator_->may_be_clear(from, curve) ||
      !validator_->append(moves, from, curve, first > 0 ? route[first - 1].segment : Segment{}) ||
      !has_room(moves, old, wanted, share))
    return false;
  if (end < offsets_[stop] - tiny) moves.push_back(part_of(stop - 1, end, kInfinity));
  if (!fit_times(moves, old, stop < route.size() ? route[stop].depart : kInfinity)) return false;
  const auto at =
      route.erase(route.begin() + static_cast<long>(first), route.begin() + static_cast<long>(stop));
  route.insert(at, moves.begin(), moves.end());
  index();
  return true;
}

}  // namespace ccmrmp::wheeled
