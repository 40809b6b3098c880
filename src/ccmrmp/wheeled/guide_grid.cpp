#include "ccmrmp/wheeled/guide_grid.hpp"

#include "ccmrmp/wheeled/tuning.hpp"

namespace ccmrmp::wheeled {

GuideGrid::GuideGrid(const Obstacles& obstacles, const Vehicle& vehicle, int refinement)
    : obstacles_(&obstacles), inset_(vehicle.tube) {
  const Vec2 size = obstacles.high() - obstacles.low();
  const double half_width = vehicle.body.half_width();
  const double width =
      vehicle.can_spin() ? 2 * half_width + 0.7 * vehicle.slow_tube : half_width + vehicle.slow_tube;
  const double most_cells = kTuning.most_guide_cells * std::pow(refinement, 4);
  side_ = std::max({std::max(width, vehicle.size / 5) / refinement, std::sqrt(size.x * size.y / most_cells),
                    std::max(size.x, size.y) / most_cells});
  least_ = 0.3 * half_width;
  comfort_ = (vehicle.can_spin() ? vehicle.body.reach() : 2 * half_width) + kTuning.comfort * vehicle.tube;
  columns_ = static_cast<int>(size.x / side_) + 1;
  rows_ = static_cast<int>(size.y / side_) + 1;
  origin_ = obstacles.low() + (size - Vec2{columns_ - 1.0, rows_ - 1.0} * side_) * 0.5;
  inset_ = std::min({inset_, size.x / 2, size.y / 2});
  cells_ = ZeroedArray<int>(static_cast<std::size_t>(columns_) * rows_);
}

/// Moves the vertex onto the bisector between the two sides of a passage that is too narrow for comfort.
bool GuideGrid::center_in_lane(Vertex& vertex) const {
  const double narrow = comfort_ + side_ / 4;
  const std::optional<std::array<Vec2, 2>> sides =
      obstacles_->passage(vertex.point, comfort_ + 1.5 * side_, 2 * least_, 2 * narrow);
  if (!sides) return false;
  const Vec2 across = ((*sides)[1] - (*sides)[0]) * (1 / ((*sides)[1] - (*sides)[0]).norm());
  const double shift = (((*sides)[0] + (*sides)[1]) * 0.5 - vertex.point).dot(across);
  if (std::abs(shift) > 0.8 * side_) return false;
  vertex.point = vertex.point + across * shift;
  vertex.lane = across.left();
  return true;
}

int GuideGrid::add_vertex(int column, int row) {
  const double limit = comfort_ + 1.5 * side_;
  const Vec2 center = origin_ + Vec2{1.0 * column, 1.0 * row} * side_;
  Vertex vertex{center, {}, 0, column, row};
  Obstacles::Nearest nearest = obstacles_->nearest(center, limit);
  if (nearest.distance == 0) return kNone;
  if (nearest.distance < limit && center_in_lane(vertex)) {
    center_in_lane(vertex);  // once more, for sides that are not parallel
    nearest = obstacles_->nearest(vertex.point, limit);
  } else {
    double step = 0.8 * side_;
    for (int round = 0; round < 4 && nearest.distance < 0.99 * comfort_; ++round) {
      const Vec2 moved = vertex.point + nearest.away * std::min(comfort_ - nearest.distance, step);
      const Obstacles::Nearest there = obstacles_->nearest(moved, limit);
      if (there.distance < 0.99 * nearest.distance || (moved - center).norm() > side_) {
        step = (moved - vertex.point).norm() / 2;
      } else {
        vertex.point = moved;
        nearest = there;
      }
    }
  }
  if (obstacles_->inset(vertex.point) < inset_) {
    const Vec2 low = obstacles_->low() + Vec2{inset_, inset_},
               high = obstacles_->high() - Vec2{inset_, inset_};
    vertex.point = {std::min(std::max(vertex.point.x, low.x), high.x),
                    std::min(std::max(vertex.point.y, low.y), high.y)};
    nearest = obstacles_->nearest(vertex.point, limit);
  }
  if (nearest.distance <= least_) return kNone;
  vertex.clearance = nearest.distance;
  vertices_.push_back(vertex);
  edges_.emplace_back();
  joined_.push_back(0);
  return size() - 1;
}

void GuideGrid::complete(const Deadline& deadline) {
  for (int row = 0; row < rows_ && !is_complete_; ++row) {
    if (deadline.expired()) throw OutOfTime();
    for (int column = 0; column < columns_; ++column) {
      if (const int vertex = at(column, row); vertex != kNone) edges(vertex);
    }
  }
  is_complete_ = true;
}

void GuideGrid::join(int vertex) {
  static constexpr std::array<std::array<int, 2>, 8> kSteps = {
      {{1, 0}, {1, 1}, {0, 1}, {-1, 1}, {-1, 0}, {-1, -1}, {0, -1}, {1, -1}}};
  const Vertex from = vertices_[vertex];
  for (std::size_t way = 0; way < kSteps.size(); ++way) {
    const int other = at(from.column + kSteps[way][0], from.row + kSteps[way][1]);
    if (other == kNone) continue;
    if (joined_[other] != 0) {
      const Edge& back = edges_[other][(way + 4) % 8];
      if (back.to != kNone) edges_[vertex][way] = {other, back.length, back.clearance};
      continue;
    }
    const Vertex& to = vertices_[other];
    const double length = (to.point - from.point).norm(), ends = std::min(from.clearance, to.clearance);
    const double clearance = ends * ends - length * length / 4 >= comfort_ * comfort_
                                 ? comfort_
                                 : obstacles_->clearance(RoundedBox::segment(from.point, to.point), comfort_);
    if (clearance > least_)
      edges_[vertex][way] = {other, static_cast<float>(length), static_cast<float>(clearance)};
  }
  joined_[vertex] = 1;
}

}  // namespace ccmrmp::wheeled
