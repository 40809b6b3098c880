#include "ccmrmp/search/reservations/reservation_table.hpp"

#include <numeric>
#include <utility>

#include "ccmrmp/belief/horizon.hpp"

namespace ccmrmp {
namespace {

TrackPtr track_of(const Traffic& traffic) {
  auto track = std::make_shared<Track>();
  track->radius = traffic.radius;
  track->positions = traffic.positions;
  track->spreads = std::make_shared<const std::vector<Spread>>(traffic.spreads);
  track->own_risk.resize(std::max(traffic.positions.size(), traffic.spreads.size()));
  return track;
}

}  // namespace

ReservationTable::ReservationTable(const Problem& problem, const PairRisk& pairs, const Budget& budget,
                                   double reach, double stride)
    : pairs_(&pairs),
      budget_(budget),
      robots_(static_cast<int>(problem.robots.size())),
      by_slot_(problem.robots.size() + problem.traffic.size()),
      ends_(by_slot_.size()),
      index_(problem.workspace, slots(), reach, stride),
      density_(problem.workspace, slots(), reach, stride),
      traffic_horizon_(traffic_horizon(problem)),
      horizon_(traffic_horizon_) {
  int slot = robots_;
  for (const Traffic& traffic : problem.traffic) add(slot++, track_of(traffic));
}

void ReservationTable::set(int slot, TrackPtr track) {
  if (by_slot_[slot].track == track) return;
  if (by_slot_[slot].track) remove(slot);
  if (!track) return;
  list_encounters(*track, slot, found_);
  add(slot, std::move(track));
}

bool ReservationTable::try_add(int slot, TrackPtr track, std::span<const Encounter> known,
                               std::span<const int> newer) {
  if (track->expiry < horizon_ || track->arrival() > expiry_) return false;
  found_.assign(known.begin(), known.end());
  list_encounters_with(*track, newer);
  if (std::ranges::any_of(found_, [&](const Encounter& met) { return exceeds_budget(met); })) return false;
  add(slot, std::move(track));
  if (is_within_budget(slot)) return true;
  remove(slot);
  return false;
}

bool ReservationTable::is_within_budget(int robot) const {
  if (std::ranges::max(step_risks(robot)) > budget_.step) return false;
  return !budget_.has_mission() || total(robot, horizon_) <= budget_.mission;
}

void ReservationTable::list_encounters(const Track& track, int own, std::vector<Encounter>& found) const {
  constexpr int kStepsAtOnce = 8;
  found.clear();
  const auto keep = [&](const Encounter& met) {
    if (met.slot != own) found.push_back(met);
    return true;
  };
  for (int first = 1; first <= track.arrival(); first += kStepsAtOnce) {
    encounters(track, first, std::min(first + kStepsAtOnce - 1, track.arrival()), keep);
  }
  encounters(track, track.arrival() + 1, kNever, keep);
}

/// Appends to `found_`. It skips the steps in which a pair cannot have come within reach.
void ReservationTable::list_encounters_with(const Track& track, std::span<const int> slots) {
  const auto keep = [&](const Encounter& met) {
    found_.push_back(met);
    return true;
  };
  double variance = 0;
  for (const Spread& spread : *track.spreads) variance = std::max(variance, spread.variance);
  const double reach = reach_of(track.radius, variance);
  for (const int slot : slots) {
    const Track& other = *by_slot_[slot].track;
    const int last = std::max(track.arrival(), other.arrival());
    const double closing = track.longest_stride + other.longest_stride;
    for (int step = 0; step < last;) {
      const double gap = (track.position(step) - other.position(step)).norm() - reach;
      if (gap > closing) {
        step += static_cast<int>(std::min<double>(gap / closing, last));
      } else {
        ++step;
        meet(track, slot, step, step, reach, keep);
      }
    }
    meet(track, slot, last + 1, kNever, reach, keep);
  }
}

/// `found_` holds the track's encounters.
void ReservationTable::add(int slot, TrackPtr track) {
  Reservation& reservation = by_slot_[slot];
  reservation.positions = track->positions.data();
  reservation.spreads = track->spreads->data();
  reservation.arrival = track->arrival();
  reservation.last_spread = static_cast<int>(track->spreads->size()) - 1;
  reservation.radius = track->radius;
  reservation.step_risks = track->own_risk;
  ++reservation.version;
  for (const Encounter& met : found_) {
    charge(slot, met, 1);
    charge(met.slot, met, 1);
  }
  ends_[slot] = {track->positions.back(), static_cast<float>(track->radius), track->arrival()};
  index_.insert(slot, *track);
  density_.count(*track, 1);
  for (const Spread& spread : *track->spreads) widest_variance_ = std::max(widest_variance_, spread.variance);
  widest_body_ = std::max(widest_body_, track->radius);
  horizon_ = std::max(horizon_, track->arrival());
  expiry_ = std::min(expiry_, track->binding_expiry());
  reservation.track = std::move(track);
}

void ReservationTable::remove(int slot) {
  const TrackPtr track = std::exchange(by_slot_[slot].track, nullptr);
  index_.erase(slot, *track);
  density_.count(*track, -1);
  list_encounters(*track, slot, found_);
  for (const Encounter& met : found_) charge(met.slot, met, -1);
  if (track->arrival() < horizon_ && (track->binding_expiry() > expiry_ || expiry_ == kNever)) return;
  horizon_ = traffic_horizon_;
  expiry_ = kNever;
  for (const Reservation& reservation : by_slot_) {
    if (!reservation.track) continue;
    horizon_ = std::max(horizon_, reservation.track->arrival());
    expiry_ = std::min(expiry_, reservation.track->binding_expiry());
  }
}

void ReservationTable::charge(int slot, const Encounter& encounter, double sign) {
  if (slot >= robots_) return;
  std::vector<double>& step_risks = by_slot_[slot].step_risks;
  if (encounter.step + 2 > std::ssize(step_risks))
    step_risks.resize(encounter.step + 2, double{step_risks.back()});
  const auto end = encounter.lasting ? std::ssize(step_risks) : encounter.step + 1;
  for (int step = encounter.step; step < end; ++step) step_risks[step] += sign * encounter.risk;
  ++by_slot_[slot].version;
}

double ReservationTable::total(int robot, int last) const {
  const std::vector<double>& risks = step_risks(robot);
  const int listed = std::min(last, static_cast<int>(risks.size()) - 1);
  return std::accumulate(risks.begin() + 1, risks.begin() + 1 + listed, 0.0) + (last - listed) * risks.back();
}

bool ReservationTable::exceeds_budget(const Encounter& encounter) const {
  if (encounter.slot >= robots_) return false;
  const std::vector<double>& risks = step_risks(encounter.slot);
  double step_risk = held(risks, encounter.step);
  if (encounter.lasting) {
    for (int step = encounter.step; step < std::ssize(risks); ++step)
      step_risk = std::max(step_risk, risks[step]);
  }
  return step_risk + encounter.risk > budget_.step;
}

double ReservationTable::adaptive_share(const Vec3& position, int own, int other, int step) const {
  const Vec3& there = track(other)->position(step);
  const double distance = (position - there).norm();
  double sum_here = 1 / distance;
  double sum_there = sum_here;
  for (int slot = 0; slot < slots(); ++slot) {
    if (slot == own || slot == other || !track(slot)) continue;
    sum_here += 1 / (track(slot)->position(step) - position).norm();
    sum_there += 1 / (track(slot)->position(step) - there).norm();
  }
  return pairs_->checker().adaptive_share(distance,
                                          other < robots_ ? std::max(sum_here, sum_there) : sum_here);
}

}  // namespace ccmrmp
