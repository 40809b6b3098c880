#include "ccmrmp/roadmap/roadmap.hpp"

#include <algorithm>
#include <utility>

namespace ccmrmp {

Roadmap::Roadmap(const FreeSpace& space, const LatticeFrame& frame)
    : space_(&space), frame_(frame), low_(space.index.workspace().low), per_length_(1 / frame.pitch) {
  const Vec3 size = space.index.workspace().high - low_;
  for (int axis = 0; axis < 3; ++axis) cells_[axis] = static_cast<int>(size[axis] * per_length_) + 1;
  heads_.assign(static_cast<std::size_t>(cells_[0]) * cells_[1] * cells_[2], -1);
}

Roadmap::Risks Roadmap::risks_at(const Vec3& point) const {
  Risks risks{1, 1, 1, 1};
  for (int size = 0; size < space_->sizes.count(); ++size) risks.at(size) = space_->at(point, size);
  return risks;
}

int Roadmap::add_vertex(const Vec3& point, const Risks& risks) {
  next_.push_back(std::exchange(heads_[number(cell(point))], size()));
  points_.push_back(point);
  risks_.push_back(risks);
  edges_.emplace_back().reserve(8);
  return size() - 1;
}

Roadmap::Edge Roadmap::measure(int from, int to) const {
  Edge edge{to, {1, 1, 1, 1}};
  for (int size = 0; size < space_->sizes.count(); ++size) {
    float& risk = edge.risks.at(size);
    risk = std::max(risks_[from].at(size), risks_[to].at(size));
    if (risk <= space_->sizes.budget())
      risk = std::max(risk, space_->between(points_[from], points_[to], size));
  }
  return edge;
}

void Roadmap::add_edge(int from, const Edge& edge) {
  if (from == edge.to || std::ranges::min(edge.risks) > space_->sizes.budget()) return;
  if (std::ranges::find(edges_[from], edge.to, &Edge::to) != edges_[from].end()) return;
  edges_[from].push_back(edge);
  edges_[edge.to].push_back({from, edge.risks});
}

}  // namespace ccmrmp
