#include "ccmrmp/search/lattice/lattice.hpp"

#include <cmath>

#include "ccmrmp/models/robot_model.hpp"

namespace ccmrmp {
namespace {

double vertex_count(const Workspace& workspace, double spacing) {
  return ((workspace.high - workspace.low).array() / spacing + 1).prod();
}

}  // namespace

double Lattice::coarsest_spacing(const World& world, const RobotType& type) {
  const Workspace& workspace = world.problem.workspace;
  if (world.cells && world.cells->pitch >= kTuning.field.least_map_cell * type.scale) {
    // The gaps are whole cells that are no smaller than the robot, so their centres lead through them.
    double spacing = world.cells->pitch;
    while (spacing > 8 * type.scale && vertex_count(workspace, spacing / 2) < 1e5) spacing /= 2;
    while (!fits(workspace, spacing)) spacing *= 2;
    return spacing;
  }
  double spacing = type.scale * (workspace.dim == 2 ? kTuning.field.spacing_2d : kTuning.field.spacing_3d);
  while (vertex_count(workspace, spacing) > kTuning.field.most_vertices) spacing *= 1.25;
  const double stride = type.dynamics->stride();
  if (model_of(*type.example).order == 1 && stride < 1.5 * spacing) {
    const double whole = stride * std::max(1.0, std::round(spacing / stride));  // edges at full speed
    if (fits(workspace, whole)) spacing = whole;
  }
  return spacing;
}

bool Lattice::fits(const Workspace& workspace, double spacing) {
  return vertex_count(workspace, spacing) <= (workspace.dim == 2 ? 4e6 : 5e5);
}

Lattice::Lattice(const World& world, const RobotType& type, double spacing)
    : world_(&world),
      type_(&type),
      spacing_(spacing),
      per_length_(1 / spacing),
      edge_steps_(spacing / type.dynamics->stride()),
      whole_step_edges_(model_of(*type.example).order == 1 && edge_steps_ > 0.7) {
  const Workspace& workspace = world.problem.workspace;
  const int dim = workspace.dim;
  if (whole_step_edges_) edge_steps_ = std::max(1.0, std::ceil(edge_steps_ - 1e-9));
  const Vec3 anchor = world.cells ? world.cells->origin : Vec3((workspace.low + workspace.high) / 2);
  for (int axis = 0; axis < dim; ++axis) {
    origin_[axis] =
        anchor[axis] - spacing * std::floor((anchor[axis] - workspace.low[axis]) / spacing - 1e-6);
    last_[axis] = std::max(0, static_cast<int>((workspace.high[axis] - origin_[axis]) / spacing - 1e-6));
  }
  y_shift_ = static_cast<int>(std::bit_width(static_cast<unsigned>(last_.x())));
  z_shift_ = y_shift_ + static_cast<int>(std::bit_width(static_cast<unsigned>(last_.y())));
  tile_mask_ =
      ~vertex(Cell((1 << y_shift_) - 1, (1 << (z_shift_ - y_shift_)) - 1, kTileSide).cwiseMin(kTileSide - 1));

  std::array<int, 4> cost_by_axes{};
  for (int code = 0; code < 27; ++code) {
    const Cell step(code % 3 - 1, code / 3 % 3 - 1, code / 9 - 1);
    if (step.isZero() || (dim == 2 && step.z() != 0)) continue;
    const Vec3 offset = step.cast<double>();
    const double time = type.dynamics->cruise_steps(offset) * type.dynamics->stride();
    const int axes = step.cwiseAbs().sum();
    cost_by_axes.at(axes) =
        static_cast<int>(std::lround(kUnit * (time + kTuning.cost.length * offset.norm())));
    directions_.push_back(
        {step, step.x() + step.y() * (1 << y_shift_) + step.z() * (1 << z_shift_), cost_by_axes.at(axes)});
  }
  for (int axis = 0; axis < dim; ++axis) slopes_.at(axis) = cost_by_axes.at(axis + 1) - cost_by_axes.at(axis);

  words_ = dim == 2 ? 1 : 4;
  const std::size_t vertices = 1 + vertex(last_);
  edges_ = ZeroedArray<std::atomic<std::uint64_t>>(vertices * words_);
  risks_ = ZeroedArray<std::atomic<float>>(vertices);
}

double Lattice::risk(int vertex) const {
  float known = risks_[vertex].load(std::memory_order_relaxed);
  if (known == 0) {
    known = static_cast<float>(
        world_->checker.obstacles(point(vertex), type_->typical, type_->example->radius) + 1e-30);
    risks_[vertex].store(known, std::memory_order_relaxed);
  }
  return known;
}

void Lattice::evaluate_edges(int vertex) const {
  Costs result;
  result.fill(kBlocked);
  const Cell here = cell(vertex);
  const Vec3 from = point(vertex);
  const double radius = type_->example->radius;
  const double harmless = radius + 5 * type_->typical.deviation + 1e-6 * spacing_;
  const double clearance = world_->obstacles.clearance(from, harmless + 2 * spacing_);
  const bool usable = clearance >= harmless || open(vertex);
  for (int i = 0; usable && i < std::ssize(directions_); ++i) {
    const Direction& direction = directions_[i];
    const Cell there = here + direction.cell;
    if ((there.array() < 0).any() || (there.array() > last_.array()).any()) continue;
    const Vec3 to = point(vertex + direction.jump);
    const double spare = clearance - (to - from).norm();
    double mean_risk = 0;
    if (spare < harmless) {
      if (!open(vertex + direction.jump)) continue;
      if (spare <= radius && !world_->obstacles.sweep_clear(from, to, radius + 1e-6 * spacing_)) continue;
      const double midway = world_->checker.obstacles((from + to) / 2, type_->typical, radius);
      if (midway > world_->budget.step) continue;
      mean_risk = (risk(vertex) + risk(vertex + direction.jump)) / 4 + midway / 2;
    }
    const double cost = direction.cost + kUnit * world_->risk_price * mean_risk + 0.5;
    result.at(i) = static_cast<std::uint8_t>(std::min<double>(cost, kBlocked - 1));
  }
  const auto words = std::bit_cast<std::array<std::uint64_t, 4>>(result);
  for (int word = 0; word < words_; ++word) {
    edges_[static_cast<std::size_t>(vertex) * words_ + word].store(words.at(word), std::memory_order_relaxed);
  }
}

}  // namespace ccmrmp
