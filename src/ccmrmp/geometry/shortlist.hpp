#pragma once

#include <array>

#include "ccmrmp/geometry/obstacle_index.hpp"

namespace ccmrmp {

/// Answers as an ObstacleIndex does for points along a path, and looks into its bins once for many of them.
class Shortlist {
 public:
  /// Borrows the index.
  explicit Shortlist(const ObstacleIndex& index) : index_(&index) {}

  /// Says where the next points are heading. It changes no answer.
  void expect(const Vec3& point) { ahead_ = point; }

  /// Whether few pieces are near, so that `for_each_near` is cheap.
  bool is_short(const Vec3& point, double reach) {
    if (!(reach <= reach_ && squared_gap(point, low_, high_) == 0)) gather(point, reach);
    return count_ <= kMost;
  }

  /// See ObstacleIndex::for_each_near.
  template <class Visit>
  void for_each_near(const Vec3& point, double reach, Visit&& visit) {
    if (!is_short(point, reach)) return index_->for_each_near(point, reach, visit);
    for (int i = 0; i < count_; ++i) {
      if (squared_gap(point, pieces_[i]->low, pieces_[i]->high) <= reach * reach) visit(*pieces_[i]);
    }
  }

 private:
  static constexpr int kMost = 12;

  void gather(const Vec3& point, double reach) {
    // Where pieces are many, a wider look would cost more than it saves.
    const Vec3 ahead = point + (ahead_ - point).cwiseMin(3 * reach).cwiseMax(-3 * reach);
    low_ = point.cwiseMin(ahead);
    high_ = point.cwiseMax(ahead);
    reach_ = 1.01 * reach;
    count_ = 0;
    index_->while_meeting(low_.array() - 1.01 * reach_, high_.array() + 1.01 * reach_,
                          [&](const Piece& piece) {
                            if (count_ < kMost) pieces_[count_] = &piece;
                            return ++count_ <= kMost;
                          });
  }

  const ObstacleIndex* index_;
  Vec3 ahead_ = Vec3::Zero();
  Vec3 low_ = Vec3::Zero(), high_ = Vec3::Zero();  ///< the list serves the points in this box,
  double reach_ = -1;                              ///< up to this reach
  int count_ = 0;                                  ///< over kMost if they do not fit
  std::array<const Piece*, kMost> pieces_{};
};

}  // namespace ccmrmp
