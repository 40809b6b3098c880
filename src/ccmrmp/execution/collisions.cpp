#include "ccmrmp/execution/collisions.hpp"

#include "ccmrmp/base/invalid_input.hpp"
#include "ccmrmp/belief/validate.hpp"

namespace ccmrmp {

Collisions::Collisions(const Schedule& schedule, const ObstacleIndex& index, Batch& batch)
    : schedule_(schedule),
      index_(index),
      batch_(batch),
      hits_(static_cast<int>(schedule.courses().size()), batch.width()),
      ever_(schedule.robots(), batch.width()),
      counts_(schedule.robots()) {}

std::span<const int> Collisions::step(std::span<const Cloud> clouds) {
  in_use_.assign(clouds.size(), 0);
  boxes_.clear();
  for (int body = 0; body < std::ssize(clouds); ++body) {
    boxes_.push_back(extent_of(clouds[body], body));
    if (body < schedule_.robots()) meet_world(clouds[body], body);
  }
  grid_.build(boxes_);
  grid_.for_each_pair([&](int a, int b) {
    if (a >= schedule_.robots()) return;
    const double contact = schedule_.courses()[a].radius + schedule_.courses()[b].radius;
    batch_.count_near(clouds[a], clouds[b], contact, hits(a), hits(b));
  });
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
  return Extent{cloud.center + low, cloud.center + high}.grown(schedule_.courses()[body].radius);
}

void Collisions::meet_world(const Cloud& cloud, int robot) {
  const double radius = schedule_.courses()[robot].radius;
  const Extent& box = boxes_[robot];
  index_.for_each_near((box.low + box.high) / 2, (box.high - box.low).norm() / 2, [&](const Piece& piece) {
    if (!box.meets({piece.low, piece.high})) return;
    double* const count = hits(robot);
    if (piece.is_box()) return batch_.count_near(cloud, piece.low, piece.high, radius, count);
    if (piece.kind == Piece::Kind::sphere) {
      const Sphere sphere = piece.sphere();
      return batch_.count_near(cloud, sphere.center, sphere.center, radius + sphere.radius, count);
    }
    for (int run = 0; run < batch_.runs(); ++run) {
      const bool touches = piece.is_edge() ? piece.toward(cloud.at(run)).squaredNorm() <= radius * radius
                                           : index_.encloses(piece, cloud.at(run));
      count[run] += touches ? 1 : 0;
    }
  });
}

double* Collisions::hits(int body) {
  if (std::exchange(in_use_[body], 1) == 0) batch_.sum_into(hits_[body]);
  return hits_[body];
}

}  // namespace ccmrmp
