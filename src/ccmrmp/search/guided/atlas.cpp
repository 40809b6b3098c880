#include "ccmrmp/search/guided/atlas.hpp"

#include <cmath>
#include <numbers>

#include "ccmrmp/feasibility/open_way.hpp"

namespace ccmrmp {

std::shared_ptr<const Lattice> Atlas::lattice(const Breed& breed, int level) {
  constexpr std::size_t kMostVertices = 16'000'000;
  const std::scoped_lock lock(mutex_);
  if (const auto known = lattices_.find({&breed, level}); known != lattices_.end()) return known->second;
  const double spacing = std::ldexp(Lattice::coarsest_spacing(*world_, breed), -level);
  if (level > 0 && !Lattice::fits(world_->problem.workspace, spacing)) return nullptr;
  if (vertices_ > kMostVertices) {  // a team of many breeds: those in use live on with their users
    // Landmarks stay, since with them a field breaks ties otherwise, and threads must not change a plan.
    std::erase_if(lattices_, [](const auto& entry) { return entry.second->landmarks.costs.empty(); });
    vertices_ = 0;
  }
  auto made = std::make_shared<Lattice>(*world_, breed, spacing);
  vertices_ += made->size();
  return lattices_[{&breed, level}] = made;
}

void Atlas::require_open_way(const Agent& agent, const Deadline& deadline) {
  if (!tried_[agent.index].exchange(true))
    ccmrmp::require_open_way(world_->problem, world_->obstacles, agent.index, deadline);
}

const Breed& Atlas::slowed(const Breed& breed, double pace) {
  const std::scoped_lock lock(mutex_);
  return slowed_.try_emplace({&breed, pace}, world_->problem, *breed.example, *breed.covariances, pace)
      .first->second;
}

void Atlas::place_landmarks(ThreadPool& pool, const Deadline& deadline) {
  if (world_->options.low_level != LowLevelKind::guided) return;
  std::map<const Breed*, std::vector<const Agent*>> users;
  for (const Agent& agent : world_->agents) users[agent.breed].push_back(&agent);
  for (const Breed& breed : world_->breeds) {
    const std::vector<const Agent*>& agents = users[&breed];
    if (agents.size() < 100) continue;
    lattice(breed, 0);
    Lattice& map = *lattices_.at({&breed, 0});
    double explored = 0;  // without landmarks, roughly
    for (const Agent* agent : agents) explored += std::pow(agent->least_steps / map.edge_steps(), 2) / 2;
    if (explored < 6.0 * Landmarks::kCount * map.size()) continue;
    std::array<std::vector<std::int16_t>, Landmarks::kCount> columns;
    pool.run(Landmarks::kCount, deadline, [&](int i, int /*worker*/) {
      // A robot's start is sure to lie where robots go, which a corner of the map is not.
      const double angle = 2 * std::numbers::pi * i / Landmarks::kCount;
      const auto along = [&](const Agent* agent) {
        return agent->start_position().dot(Vec3(std::cos(angle), std::sin(angle), 0));
      };
      const Vec3 point = std::ranges::max(agents, {}, along)->start_position();
      const Borrowed field = borrow_field();
      field->reset(map, point, deadline);
      field->add_source(map.vertex(map.nearest(point)), 0);
      field->flood();
      columns.at(i).resize(map.size());
      for (int vertex = 0; vertex < map.size(); ++vertex) {
        columns.at(i)[vertex] =
            static_cast<std::int16_t>(std::min(field->value(vertex), Landmarks::kFarthest));
      }
    });
    if (deadline.expired()) return;
    map.landmarks.costs.resize(map.size());
    for (int vertex = 0; vertex < map.size(); ++vertex) {
      for (int i = 0; i < Landmarks::kCount; ++i) map.landmarks.costs[vertex].at(i) = columns.at(i)[vertex];
    }
  }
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
