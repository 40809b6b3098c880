#include "ccmrmp/wheeled/reservations.hpp"

#include <utility>

namespace ccmrmp::wheeled {

Reservations::Reservations(Vec2 low, Vec2 high, double side) : low_(low) {
  const Vec2 size = high - low;
  per_length_ = 1 / std::max({side, std::sqrt(size.x * size.y / kTuning.most_bins),
                              std::max(size.x, size.y) / kTuning.most_bins});
  columns_ = static_cast<int>(size.x * per_length_) + 1;
  rows_ = static_cast<int>(size.y * per_length_) + 1;
  bins_.resize(static_cast<std::size_t>(columns_) * rows_);
}

void Reservations::put(int slot, PathPtr path) {
  if (slot >= slots()) {
    paths_.resize(slot + 1);
    hidden_.resize(slot + 1);
  }
  if (path == paths_[slot]) return;
  const auto for_each_entry = [&](const PathPtr& of, const auto& visit) {
    if (!of) return;
    for (const Claim& claim : of->claims) {
      const Vec2 extent = claim.footprint.box.extent(), center = claim.footprint.box.center;
      const Visit entry{claim.begin, claim.end, center - extent, center + extent, &claim, &claim, slot};
      for_each_bin(entry.low, entry.high, [&](int bin) { visit(bin, entry); });
    }
  };
  std::vector<int> stale;
  for_each_entry(paths_[slot], [&](int bin, const Visit& /*entry*/) { stale.push_back(bin); });
  std::ranges::sort(stale);
  stale.erase(std::ranges::unique(stale).begin(), stale.end());
  for (const int bin : stale)
    std::erase_if(bins_[bin], [&](const Visit& visit) { return visit.slot == slot; });

  paths_[slot] = std::move(path);
  std::vector<std::pair<int, Visit>> open;  // the visits that the next claim may extend, by bin
  const auto close = [&](const std::pair<int, Visit>& done) {
    std::vector<Visit>& bin = bins_[done.first];
    bin.insert(std::ranges::upper_bound(bin, done.second.begin, {}, &Visit::begin), done.second);
    return true;
  };
  for_each_entry(paths_[slot], [&](int bin, const Visit& entry) {
    std::erase_if(open,
                  [&](const auto& visit) { return visit.second.last + 1 < entry.first && close(visit); });
    const auto known = std::ranges::find(open, bin, &std::pair<int, Visit>::first);
    if (known == open.end()) {
      open.emplace_back(bin, entry);
      return;
    }
    Visit& visit = known->second;
    visit.end = std::max(visit.end, entry.end);
    visit.last = entry.last;
    visit.low = {std::min(visit.low.x, entry.low.x), std::min(visit.low.y, entry.low.y)};
    visit.high = {std::max(visit.high.x, entry.high.x), std::max(visit.high.y, entry.high.y)};
  });
  std::ranges::for_each(open, close);
}

void Reservations::update_times() {
  for (std::vector<Visit>& bin : bins_) {
    for (Visit& visit : bin) {
      visit.begin = visit.first->begin;
      visit.end = visit.last->end;
    }
    std::erase_if(bin, [](const Visit& visit) { return visit.end == -kInfinity; });
    std::ranges::sort(bin, {}, &Visit::begin);
  }
}

double Reservations::blocked_until(const Footprint& footprint, double begin, double end) const {
  double until = -kInfinity;
  for_each_visit(footprint, begin, end, [&](const Visit& other) {
    for (auto i = other.last - other.first; i >= 0 && other.first[i].end > std::max(begin, until); --i) {
      const Claim& claim = other.first[i];
      if (claim.begin < end && claim.footprint.overlaps(footprint)) until = claim.end;
    }
  });
  return until;
}

Reservations::Use Reservations::next_use(const Footprint& footprint, double time) const {
  Use use;
  for_each_visit(footprint, time, use.begin, [&](const Visit& other) {
    for (const Claim* claim = other.first; claim <= other.last && claim->begin < use.begin; ++claim) {
      if (claim->end > time && claim->footprint.overlaps(footprint)) use = {claim->begin, claim->end};
    }
  });
  return use;
}

}  // namespace ccmrmp::wheeled
