#pragma once

#include <algorithm>
#include <array>
#include <vector>

#include "ccmrmp/geometry/workspace.hpp"
#include "ccmrmp/search/reservations/track.hpp"

namespace ccmrmp {

/// Finds the tracks that come near a place during some steps.
///
/// Time is cut into slabs of a few steps. A moving track has one entry a slab, in the cell of a planar grid
/// under its middle, and one more for all the time that it is parked.
class MotionIndex {
 public:
  /// `reach` and `stride` (the distance moved in a step) are typical values; they set the resolution.
  MotionIndex(const Workspace& workspace, int slots, double reach, double stride);

  void insert(int slot, const Track& track);
  void erase(int slot, const Track& track);

  /// Calls visit(slot, from, to) for ranges of steps within [first, last] in which, or just before which,
  /// the track may touch the box. No step of a track comes twice. Stops when visit returns false.
  template <class Visit>
  bool near(const Vec3& low, const Vec3& high, int first, int last, Visit&& visit) const {
    const Bounds box = bounds(low, high);
    const int final_slab = std::min((last - 1) >> slab_shift_, static_cast<int>(slabs_.size()) - 1);
    const Cells moving = cells(box, widest_);
    for (int slab = (first - 1) >> slab_shift_; slab <= final_slab; ++slab) {
      const int from = std::max(first, (slab << slab_shift_) + 1);
      const bool go_on = scan(slabs_[slab], moving, box, [&](const Entry& entry) {
        return entry.step < from || visit(entry.slot, from, std::min(last, entry.step));
      });
      if (!go_on) return false;
    }
    return scan(parked_, cells(box, 0), box, [&](const Entry& entry) {
      return entry.step > last || visit(entry.slot, std::max(first, entry.step), last);
    });
  }

 private:
  /// Single precision, relative to the workspace's corner, rounded outward.
  struct Bounds {
    std::array<float, 3> low, high;
  };
  struct Entry {
    Bounds bounds;
    int slot;
    int step;  ///< the last that it covers; if parked, the first
    int next;
  };
  struct Layer {
    std::vector<int> heads;
    std::vector<Entry> entries;
    int spare = -1;
  };
  struct Cells {
    int left, right, bottom, top;
  };

  template <class Visit>
  bool scan(const Layer& layer, const Cells& range, const Bounds& box, Visit&& visit) const {
    for (int row = range.bottom; row <= range.top; ++row) {
      for (int column = range.left; column <= range.right; ++column) {
        for (int at = layer.heads[row * columns_ + column]; at >= 0; at = layer.entries[at].next) {
          const Entry& entry = layer.entries[at];
          int overlap = 1;
          for (int axis = 0; axis < 3; ++axis) {
            overlap &= static_cast<int>(entry.bounds.low[axis] <= box.high[axis]) &
                       static_cast<int>(entry.bounds.high[axis] >= box.low[axis]);
          }
          if (overlap != 0 && !visit(entry)) return false;
        }
      }
    }
    return true;
  }

  [[nodiscard]] Bounds bounds(const Vec3& low, const Vec3& high) const {
    Bounds box{};
    for (int axis = 0; axis < 3; ++axis) {
      box.low[axis] = static_cast<float>(low[axis] - origin_[axis] - rounding_);
      box.high[axis] = static_cast<float>(high[axis] - origin_[axis] + rounding_);
    }
    return box;
  }

  [[nodiscard]] int cell(float coordinate, int count) const {
    return static_cast<int>(std::clamp(coordinate * cells_per_unit_, 0.0F, static_cast<float>(count - 1)));
  }

  [[nodiscard]] Cells cells(const Bounds& box, float margin) const {
    return {cell(box.low[0] - margin, columns_), cell(box.high[0] + margin, columns_),
            cell(box.low[1] - margin, rows_), cell(box.high[1] + margin, rows_)};
  }

  template <class Visit>
  void for_each_entry(int slot, const Track& track, Visit&& visit);

  Vec3 origin_;
  double rounding_;
  float cells_per_unit_ = 0;
  float widest_ = 0;  ///< the largest half side of any moving entry
  int columns_ = 1, rows_ = 1, slab_shift_ = 0;
  std::vector<Layer> slabs_;
  Layer parked_;
};

}  // namespace ccmrmp
