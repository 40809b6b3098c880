#include "ccmrmp/search/guided/atlas.hpp"

#include <cmath>

#include "ccmrmp/search/obstruction.hpp"

namespace ccmrmp {

std::shared_ptr<const Roadmap> Atlas::roadmap(const Breed& breed, int level) {
  constexpr std::size_t kMostVertices = 16'000'000;
  const std::scoped_lock lock(mutex_);
  if (const auto known = roadmaps_.find({&breed, level}); known != roadmaps_.end()) return known->second;
  const double spacing = std::ldexp(Roadmap::coarsest_spacing(*world_, breed), -level);
  if (level > 0 && !Roadmap::fits(world_->problem.workspace, spacing)) return nullptr;
  if (vertices_ > kMostVertices) {  // a team of many breeds: those in use live on with their users
    roadmaps_.clear();
    vertices_ = 0;
  }
  auto made = std::make_shared<const Roadmap>(*world_, breed, spacing);
  vertices_ += made->size();
  return roadmaps_[{&breed, level}] = made;
}

void Atlas::require_open_way(const Agent& agent, const Deadline& deadline) {
  if (!tried_[agent.index].exchange(true)) ccmrmp::require_open_way(*world_, agent, deadline);
}

const Breed& Atlas::slowed(const Breed& breed, double pace) {
  if (pace == 1) return breed;
  const std::scoped_lock lock(mutex_);
  return slowed_.try_emplace({&breed, pace}, world_->problem, *breed.example, pace).first->second;
}

Atlas::Borrowed Atlas::borrow_field() {
  const auto give_back = [this](CostToGo* field) {
    const std::scoped_lock lock(mutex_);
    fields_.emplace_back(field);
  };
  const std::scoped_lock lock(mutex_);
  if (fields_.empty()) fields_.push_back(std::make_unique<CostToGo>());
  Borrowed field(fields_.back().release(), give_back);
  fields_.pop_back();
  return field;
}

}  // namespace ccmrmp
