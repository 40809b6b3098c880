#include "ccmrmp/search/reservations/conflicts.hpp"

#include <map>
#include <tuple>
#include <utility>

namespace ccmrmp {
namespace {

/// Adds one step to the pair's first interval, unless that has ended.
void extend(std::vector<Conflict>& found, int robot, const Encounter& met, int step, double allowance) {
  constexpr int kLongestGap = 2;
  const int end = met.lasting ? kNever : step;
  const auto known = std::ranges::find_if(
      found, [&](const Conflict& c) { return c.first == robot && c.second == met.slot; });
  if (known == found.end()) {
    found.push_back({robot, met.slot, step, end, allowance});
  } else if (step - kLongestGap <= known->end + 1) {
    known->end = std::max(known->end, end);
    known->allowance = std::min(known->allowance, allowance);
  }
}

}  // namespace

ConflictFinder::ConflictFinder(const ReservationTable& reservations, Allocation allocation)
    : reservations_(&reservations), allocation_(allocation), findings_(reservations.robots()) {}

std::vector<Conflict> ConflictFinder::find() {
  std::vector<Conflict> all;
  for (int robot = 0; robot < reservations_->robots(); ++robot) {
    const TrackPtr& track = reservations_->track(robot);
    if (!track) continue;
    Finding& finding = findings_[robot];
    if (finding.version != reservations_->version(robot)) {
      finding = {reservations_->version(robot), {}};
      find_exceeded_budgets(robot, finding.conflicts);
    }
    all.insert(all.end(), finding.conflicts.begin(), finding.conflicts.end());
    if (allocation_ == Allocation::adaptive) find_exceeded_shares(robot, all);
    if (reservations_->budget().has_mission() && finding.conflicts.empty()) find_failed_mission(robot, all);
    if (track->expiry < reservations_->horizon()) {
      const int last = track->is_escorted ? robot : last_to_arrive();
      all.push_back({robot, last < 0 ? robot : last, track->expiry + 1, track->expiry + 1, 1});
    }
  }
  const auto pair = [](const Conflict& c) { return std::pair<int, int>(std::minmax(c.first, c.second)); };
  std::ranges::stable_sort(all, {}, [&](const Conflict& c) { return std::pair(pair(c), c.begin); });
  all.erase(std::ranges::unique(all, {}, pair).begin(), all.end());
  std::ranges::stable_sort(all, {}, &Conflict::begin);
  return all;
}

void ConflictFinder::find_exceeded_budgets(int robot, std::vector<Conflict>& found) {
  const std::vector<double>& step_risks = reservations_->step_risks(robot);
  const double budget = reservations_->budget().step;
  if (std::ranges::none_of(step_risks, [&](double step_risk) { return step_risk > budget; })) return;
  reservations_->list_encounters(*reservations_->track(robot), robot, met_);
  std::vector<Encounter> worst(step_risks.size(), Encounter{robot, 0, 0, false});
  for (const Encounter& met : met_) {
    if (met.slot >= reservations_->robots()) continue;
    const auto end =
        met.lasting ? std::ssize(step_risks) : std::min<std::ptrdiff_t>(met.step + 1, std::ssize(step_risks));
    for (int step = met.step; step < end; ++step) {
      if (met.risk > worst[step].risk) worst[step] = met;
    }
  }
  for (int step = 1; step < std::ssize(step_risks); ++step) {
    if (step_risks[step] <= budget) continue;
    const double share = std::min(worst[step].risk, budget);
    extend(found, robot, worst[step], step,
           std::max(budget - step_risks[step] + worst[step].risk, share / 4));
  }
}

void ConflictFinder::find_exceeded_shares(int robot, std::vector<Conflict>& found) {
  const Track& track = *reservations_->track(robot);
  reservations_->list_encounters(track, robot, met_);
  std::ranges::stable_sort(met_, {}, &Encounter::step);
  std::vector<Conflict> own;
  for (const Encounter& met : met_) {
    if (met.slot < robot) continue;  // each pair once: both robots have the same share
    const double share = reservations_->adaptive_share(track.position(met.step), robot, met.slot, met.step);
    if (met.risk > share) extend(own, robot, met, met.step, share);
  }
  for (Conflict& conflict : own) {
    if (conflict.second >= reservations_->robots()) conflict.second = robot;
    found.push_back(conflict);
  }
}

void ConflictFinder::find_failed_mission(int robot, std::vector<Conflict>& found) {
  const int horizon = reservations_->horizon();
  if (reservations_->total(robot, horizon) <= reservations_->budget().mission) return;
  reservations_->list_encounters(*reservations_->track(robot), robot, met_);
  std::map<int, std::pair<double, double>> sum_and_peak;
  for (const Encounter& met : met_) {
    if (met.slot >= reservations_->robots() || met.step > horizon) continue;
    auto& [sum, peak] = sum_and_peak[met.slot];
    sum += met.risk * (met.lasting ? horizon - met.step + 1 : 1);
    peak = std::max(peak, met.risk);
  }
  const auto worst = std::ranges::max_element(sum_and_peak, {}, [](const auto& e) { return e.second.first; });
  if (worst == sum_and_peak.end() || worst->second.first < 0.02 * reservations_->budget().mission) {
    found.push_back({robot, robot, 1, kNever, 1});
  } else {
    found.push_back({robot, worst->first, 1, kNever, worst->second.second / 2});
  }
}

int ConflictFinder::last_to_arrive() const {
  for (int robot = 0; robot < reservations_->robots(); ++robot) {
    if (reservations_->track(robot) && reservations_->track(robot)->arrival() == reservations_->horizon())
      return robot;
  }
  return -1;
}

}  // namespace ccmrmp
