#include "ccmrmp/search/reservations/motion_index.hpp"

#include <cmath>

namespace ccmrmp {

MotionIndex::MotionIndex(const Workspace& workspace, int slots, double reach, double stride)
    : origin_(workspace.low), rounding_(1e-6 * (workspace.high - workspace.low).maxCoeff()) {
  const Vec3 size = workspace.high - workspace.low;
  slab_shift_ = 2;
  while (slab_shift_ < 8 && stride * (2 << slab_shift_) <= 1.5 * reach) ++slab_shift_;
  // About one cell a robot at most, so that memory follows the team and not the map.
  const double side =
      std::max({reach + stride * (1 << slab_shift_) / 2, std::sqrt(size.x() * size.y() / slots),
                std::max(size.x(), size.y()) / slots});
  cells_per_unit_ = static_cast<float>(1 / side);
  columns_ = static_cast<int>(size.x() / side) + 1;
  rows_ = static_cast<int>(size.y() / side) + 1;
  parked_.heads.assign(columns_ * rows_, -1);
}

template <class Visit>
void MotionIndex::for_each_entry(int slot, const Track& track, Visit&& visit) {
  const auto place = [&](Layer& layer, const Bounds& box, int step) {
    const int column = cell((box.low[0] + box.high[0]) / 2, columns_);
    const int row = cell((box.low[1] + box.high[1]) / 2, rows_);
    visit(layer, layer.heads[row * columns_ + column], Entry{box, slot, step, -1});
  };
  for (int slab = 0; (slab << slab_shift_) < track.arrival(); ++slab) {
    if (slab == std::ssize(slabs_)) slabs_.emplace_back().heads.assign(columns_ * rows_, -1);
    const int last = std::min((slab + 1) << slab_shift_, track.arrival());
    Vec3 low = track.positions[last];
    Vec3 high = low;
    for (int step = slab << slab_shift_; step < last; ++step) {
      low = low.cwiseMin(track.positions[step]);
      high = high.cwiseMax(track.positions[step]);
    }
    widest_ = std::max(widest_, static_cast<float>((high - low).head<2>().maxCoeff() / 2 + 2 * rounding_));
    place(slabs_[slab], bounds(low, high), last);
  }
  place(parked_, bounds(track.positions.back(), track.positions.back()), track.arrival() + 1);
}

void MotionIndex::insert(int slot, const Track& track) {
  for_each_entry(slot, track, [](Layer& layer, int& head, Entry entry) {
    entry.next = head;
    if (layer.spare < 0) {
      head = static_cast<int>(layer.entries.size());
      layer.entries.push_back(entry);
    } else {
      head = layer.spare;
      layer.spare = layer.entries[head].next;
      layer.entries[head] = entry;
    }
  });
}

void MotionIndex::erase(int slot, const Track& track) {
  for_each_entry(slot, track, [](Layer& layer, int& head, const Entry& entry) {
    int* link = &head;
    while (layer.entries[*link].slot != entry.slot) link = &layer.entries[*link].next;
    const int freed = *link;
    *link = layer.entries[freed].next;
    layer.entries[freed].next = layer.spare;
    layer.spare = freed;
  });
}

}  // namespace ccmrmp
