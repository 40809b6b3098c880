#include "ccmrmp/geometry/enclosure.hpp"

#include <array>
#include <cmath>
#include <optional>
#include <queue>

#include "ccmrmp/base/counter.hpp"

namespace ccmrmp {
namespace {

using Cell = Eigen::Vector3i;

/// Two floods, from the start and from the goal, that head for each other and take turns. So the work is
/// bounded by the smaller side, and is little where the way is plain.
class Floods {
 public:
  Floods(const ObstacleIndex& obstacles, double radius, double side)
      : obstacles_(&obstacles), space_(&obstacles.workspace()), radius_(radius), side_(side) {
    const Vec3 anchor = space_->map ? space_->map->origin : space_->low;
    origin_ = anchor - side * ((anchor - space_->low) / side).array().ceil().matrix();
    last_ = ((space_->high - origin_) / side).cast<int>();
  }

  /// Nothing if the work runs out first.
  std::optional<bool> meet(const Vec3& start, const Sphere& goal, long& work, const Deadline& deadline) {
    targets_ = {goal.center, start};
    reach(0, cell(start));
    const Cell low = cell(goal.center.array() - goal.radius - 1e-6 * side_);
    const Cell high = cell(goal.center.array() + goal.radius + 1e-6 * side_);
    if ((high - low + Cell::Ones()).cast<double>().prod() > static_cast<double>(work)) return std::nullopt;
    for (Cell at = low; at.z() <= high.z(); ++at.z()) {
      for (at.y() = low.y(); at.y() <= high.y(); ++at.y()) {
        for (at.x() = low.x(); at.x() <= high.x(); ++at.x(), --work) {
          const Vec3 gap = ((center(at) - goal.center).array().abs() - side_ / 2).max(0.0);
          if (gap.norm() <= goal.radius && reach(1, at)) return true;
        }
      }
    }
    for (int flood = 0; !fronts_[0].empty() && !fronts_[1].empty(); flood = 1 - flood) {
      --work;
      if (work < 0 || (work % 1024 == 0 && deadline.expired())) return std::nullopt;
      const Cell at = fronts_[flood].top().cell;
      fronts_[flood].pop();
      // A way through a corner also touches the cells beside it, so neighbours across faces are enough.
      for (int axis = 0; axis < space_->dim; ++axis) {
        if (at[axis] > 0 && reach(flood, at - Cell::Unit(axis))) return true;
        if (at[axis] < last_[axis] && reach(flood, at + Cell::Unit(axis))) return true;
      }
    }
    return false;
  }

 private:
  struct Front {
    double distance;
    Cell cell;
    bool operator<(const Front& other) const { return distance > other.distance; }
  };

  [[nodiscard]] Cell cell(const Vec3& point) const {
    return ((point - origin_) / side_).cwiseMax(0).cwiseMin(last_.cast<double>()).cast<int>();
  }

  [[nodiscard]] Vec3 center(const Cell& at) const {
    Vec3 point = origin_ + side_ * (at.cast<double>() + Vec3::Constant(0.5));
    if (space_->dim == 2) point.z() = 0;
    return point;
  }

  /// Whether the other flood has been here.
  bool reach(int flood, const Cell& at) {
    const auto key =
        (static_cast<std::uint64_t>(at.z()) << 42U) + (static_cast<std::uint64_t>(at.y()) << 21U) + at.x();
    if (seen_[flood].add(key) != 0 || is_closed(center(at))) return false;
    fronts_[flood].push({(center(at) - targets_[flood]).squaredNorm(), at});
    return seen_[1 - flood].count(key) != 0;
  }

  [[nodiscard]] bool is_closed(const Vec3& point) const {
    constexpr std::size_t kFewShapes = 256;
    const double corner = side_ * std::sqrt(space_->dim) / 2;
    const double clearance = obstacles_->clearance(point, radius_ + side_);
    if (clearance + corner < radius_) return true;
    if (clearance > 0) return false;
    if (const auto& map = space_->map; map && side_ <= map->resolution) {
      const Vec3 at = ((point - map->origin) / map->resolution).array().floor();
      if (at.x() >= 0 && at.x() < map->columns && at.y() >= 0 && at.y() < map->rows &&
          map->blocked[static_cast<std::size_t>(at.y() * map->columns + at.x())] != 0) {
        return true;
      }
    }
    return space_->obstacles.size() <= kFewShapes &&
           std::ranges::any_of(space_->obstacles, [&](const Shape& shape) {
             return signed_distance(shape, point, space_->dim) + corner < radius_;
           });
  }

  const ObstacleIndex* obstacles_;
  const Workspace* space_;
  double radius_, side_;
  Vec3 origin_;
  Cell last_;
  std::array<Vec3, 2> targets_;
  std::array<std::priority_queue<Front>, 2> fronts_;
  std::array<Counter, 2> seen_;
};

}  // namespace

bool is_cut_off(const ObstacleIndex& obstacles, double radius, const Vec3& start, const Sphere& goal,
                const Deadline& deadline) {
  const Workspace& space = obstacles.workspace();
  const double extent = (space.high - space.low).maxCoeff();
  double side = space.map ? space.map->resolution : extent / 16;
  while (space.map && 2 * side < radius) side *= 2;
  const double finest = std::max({std::min(radius / 8, side), extent * 1e-5, radius > 0 ? 0 : extent / 1024});
  long work = 1'000'000;
  while (side >= finest) {
    const std::optional<bool> joined = Floods(obstacles, radius, side).meet(start, goal, work, deadline);
    if (!joined || !*joined) return joined.has_value();
    side /= 2;
  }
  return false;
}

}  // namespace ccmrmp
