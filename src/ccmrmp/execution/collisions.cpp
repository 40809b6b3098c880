#include "ccmrmp/execution/collisions.hpp"

#include <algorithm>

#include "ccmrmp/base/invalid_input.hpp"
#include "ccmrmp/belief/validate.hpp"
#include "ccmrmp/simd/sweeps.hpp"

namespace ccmrmp {
namespace {

simd::RowSweep sweep_of(const Cloud& from, const Cloud& to) {
  return {{from.center.data(), from.errors.data()}, {to.center.data(), to.errors.data()}, to.dim};
}

/// How far a box lies to the left (positive) or right of an edge's line, or 0 if the line may meet it.
double side_of(const Piece& edge, const Extent& box) {
  constexpr double kRounding = 1e-13;  // of the coordinates
  const Vec3 start = edge.edge_start(), along = edge.edge_end() - start;
  const Vec3 middle = (box.low + box.high) / 2 - start, half = (box.high - box.low) / 2;
  const double length = along.norm(), offset = cross(along, middle);
  const double gap = std::abs(offset) - std::abs(along.x()) * half.y() - std::abs(along.y()) * half.x() -
                     kRounding * length * (start.norm() + middle.norm() + half.norm());
  return gap > 0 ? std::copysign(gap / length, offset) : 0;
}

}  // namespace

Collisions::Collisions(const Schedule& schedule, const ObstacleIndex& index, Batch& batch,
                       std::span<const Cloud> start)
    : schedule_(schedule),
      index_(index),
      batch_(batch),
      hits_(static_cast<int>(start.size()), batch.width()),
      ever_(hits_),
      earlier_errors_(start.front().dim * static_cast<int>(start.size()), batch.width()),
      earlier_(start.begin(), start.end()),
      counts_(schedule.robots()),
      swept_(start.size()) {
  for (int body = 0; body < std::ssize(start); ++body) boxes_.push_back(extent_of(start[body], body));
  remember(start);
}

std::span<const int> Collisions::step(std::span<const Cloud> clouds) {
  in_use_.assign(clouds.size(), 0);
  // Traffic's errors are drawn independently, which halves their variance in the middle of a step. Real ones
  // may be correlated, so where a proof rests on these runs, the error of each end is also held constant.
  const bool holds_errors = std::ssize(clouds) > schedule_.robots() &&
                            std::ranges::any_of(schedule_.problem().robots, &Robot::clipped);
  for (int body = 0; body < std::ssize(clouds); ++body) {
    const Extent now = extent_of(clouds[body], body), before = std::exchange(boxes_[body], now);
    swept_[body] = {before.low.cwiseMin(now.low), before.high.cwiseMax(now.high)};
    if (body >= schedule_.robots()) {
      if (holds_errors)
        swept_[body] = swept_[body].grown((clouds[body].center - earlier_[body].center).norm());
      continue;
    }
    meet_obstacles(clouds[body], body, before);
  }
  grid_.build(swept_);
  grid_.for_each_pair([&](int a, int b) {
    if (a >= schedule_.robots()) return;
    const double contact = schedule_.nominal()[a].radius + schedule_.nominal()[b].radius;
    if (boxes_[a].meets(boxes_[b])) batch_.count_near(clouds[a], clouds[b], contact, hits(a), hits(b));
    const auto pass = [&](const Cloud& from, const Cloud& to) {
      CCMRMP_DISPATCH(sweep_near_each_other)(sweep_of(earlier_[a], clouds[a]), sweep_of(from, to), contact,
                                             batch_.width(), ever_[a], ever_[b]);
    };
    const Cloud &from = earlier_[b], &to = clouds[b];
    pass(from, to);
    if (b < schedule_.robots() || !holds_errors) return;
    pass(from, {to.center, from.errors, to.dim});
    pass({from.center, to.errors, to.dim}, to);
  });
  remember(clouds);
  for (int robot = 0; robot < schedule_.robots(); ++robot) {
    counts_[robot] = in_use_[robot] != 0 ? batch_.count(hits_[robot]) : 0;
    if (counts_[robot] == 0) continue;
    batch_.add(ever_[robot], 1);
    batch_.add(hits_[robot], 1);
    batch_.sum_into(ever_[robot]);
  }
  return counts_;
}

Extent Collisions::extent_of(const Cloud& cloud, int body) const {
  Vec3 low = Vec3::Zero(), high = Vec3::Zero();
  for (int axis = 0; axis < cloud.dim; ++axis) {
    CCMRMP_DISPATCH(row_range)(cloud.errors[axis], batch_.width(), &low[axis], &high[axis]);
  }
  if (!bounded(low) || !bounded(high)) {
    throw InvalidInput(schedule_.name(body) + " strays without bound: its sensor misses an unstable motion");
  }
  return Extent{cloud.center + low, cloud.center + high}.grown(schedule_.nominal()[body].radius);
}

// The box about a slanting edge or a polygon is loose, so the runs are looked at only where the edge's line
// comes near them.
void Collisions::meet_obstacles(const Cloud& cloud, int robot, const Extent& before) {
  const double radius = schedule_.nominal()[robot].radius;
  const Extent &now = boxes_[robot], centers = now.grown(-radius), earlier_centers = before.grown(-radius);
  bool is_cut = false;  // an edge may pass between the runs' centres
  interiors_.clear();
  index_.while_meeting(swept_[robot].low, swept_[robot].high, [&](const Piece& piece) {
    const bool is_near = now.meets({piece.low, piece.high});
    if (piece.kind == Piece::Kind::interior) {
      if (is_near) interiors_.push_back(&piece);
      return true;
    }
    const double side = piece.is_edge() ? side_of(piece, centers) : 0;
    const bool is_beside = std::abs(side) > radius;
    is_cut = is_cut || (piece.is_edge() && is_near && side == 0);
    if (is_near && !is_beside) meet_piece(cloud, robot, piece);
    if (!is_beside || std::copysign(1.0, side) * side_of(piece, earlier_centers) <= radius)
      pass_piece(cloud, robot, piece);
    return true;
  });
  for (const Piece* interior : interiors_) {
    if (is_cut || index_.encloses(*interior, cloud.at(0))) meet_piece(cloud, robot, *interior);
  }
}

void Collisions::meet_piece(const Cloud& cloud, int robot, const Piece& piece) {
  const double radius = schedule_.nominal()[robot].radius;
  double* const count = hits(robot);
  if (piece.is_box()) {
    batch_.count_near(cloud, piece.low, piece.high, radius, count);
  } else if (piece.kind == Piece::Kind::sphere) {
    const Sphere sphere = piece.sphere();
    batch_.count_near(cloud, sphere.center, sphere.center, radius + sphere.radius, count);
  } else if (piece.is_edge()) {
    CCMRMP_DISPATCH(sweep_near_edge)(sweep_of(cloud, cloud), piece.edge_start().data(),
                                     piece.edge_end().data(), radius, batch_.width(), count);
  } else {
    for (int run = 0; run < batch_.runs(); ++run) count[run] += index_.encloses(piece, cloud.at(run)) ? 1 : 0;
  }
}

// A move that meets a polygon crosses an edge or ends inside, so the interior needs no sweep.
void Collisions::pass_piece(const Cloud& cloud, int robot, const Piece& piece) {
  const double radius = schedule_.nominal()[robot].radius;
  const simd::RowSweep sweep = sweep_of(earlier_[robot], cloud);
  const auto pass_box = [&](const Vec3& low, const Vec3& high, double reach) {
    CCMRMP_DISPATCH(sweep_near_box)(sweep, low.data(), high.data(), reach, batch_.width(), ever_[robot]);
  };
  if (piece.is_box()) {
    pass_box(piece.low, piece.high, radius);
  } else if (piece.kind == Piece::Kind::sphere) {
    const Sphere sphere = piece.sphere();
    pass_box(sphere.center, sphere.center, radius + sphere.radius);
  } else if (piece.is_edge()) {
    CCMRMP_DISPATCH(sweep_near_edge)(sweep, piece.edge_start().data(), piece.edge_end().data(), radius,
                                     batch_.width(), ever_[robot]);
  }
}

void Collisions::remember(std::span<const Cloud> clouds) {
  for (int body = 0; body < std::ssize(clouds); ++body) {
    const Cloud& cloud = clouds[body];
    earlier_[body].center = cloud.center;
    for (int axis = 0; axis < cloud.dim; ++axis) {
      double* const row = earlier_errors_[body * cloud.dim + axis];
      std::copy_n(cloud.errors[axis], batch_.width(), row);
      earlier_[body].errors[axis] = row;
    }
  }
}

double* Collisions::hits(int body) {
  if (std::exchange(in_use_[body], 1) == 0) batch_.sum_into(hits_[body]);
  return hits_[body];
}

}  // namespace ccmrmp
