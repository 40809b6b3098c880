#include "ccmrmp/search/lattice/lattice_cache.hpp"

#include <cmath>
#include <numbers>

#include "ccmrmp/feasibility/open_way.hpp"

namespace ccmrmp {

std::shared_ptr<const Lattice> LatticeCache::lattice(const RobotType& type, int level) {
  constexpr std::size_t kMostVertices = 16'000'000;
  const std::scoped_lock lock(mutex_);
  if (const auto known = cache_.find({&type, level}); known != cache_.end()) return known->second;
  const double spacing = std::ldexp(Lattice::coarsest_spacing(*world_, type), -level);
  if (level > 0 && !Lattice::fits(world_->problem.workspace, spacing)) return nullptr;
  if (vertices_ > kMostVertices) {  // a team of many types; a search keeps its own lattice alive
    // Lattices with landmarks are never evicted: landmarks change tie-breaking, so the plan would depend on
    // the threads' timing.
    std::erase_if(cache_, [](const auto& entry) { return entry.second->landmarks.costs.empty(); });
    vertices_ = 0;
  }
  auto made = std::make_shared<Lattice>(*world_, type, spacing);
  vertices_ += made->size();
  return cache_[{&type, level}] = made;
}

void LatticeCache::require_open_way(const Agent& agent, const Deadline& deadline) {
  if (!tried_[agent.index].exchange(true))
    ccmrmp::require_open_way(world_->problem, world_->obstacles, agent.index, deadline);
}

const RobotType& LatticeCache::slowed(const RobotType& type, double pace) {
  const std::scoped_lock lock(mutex_);
  return slowed_.try_emplace({&type, pace}, world_->problem, *type.example, *type.covariances, pace)
      .first->second;
}

void LatticeCache::place_landmarks(ThreadPool& pool, const Deadline& deadline) {
  if (world_->options.low_level != LowLevelKind::guided) return;
  std::map<const RobotType*, std::vector<const Agent*>> users;
  for (const Agent& agent : world_->agents) users[agent.type].push_back(&agent);
  for (const RobotType& type : world_->types) {
    const std::vector<const Agent*>& agents = users[&type];
    if (std::ssize(agents) < Landmarks::kCount) continue;  // each costs more than a robot's field
    lattice(type, 0);
    Lattice& map = *cache_.at({&type, 0});
    double explored = 0;  // without landmarks, roughly
    for (const Agent* agent : agents) explored += std::pow(agent->least_steps / map.edge_steps(), 2) / 2;
    if (explored < kTuning.field.landmark_payoff * Landmarks::kCount * map.size()) continue;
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

LatticeCache::Borrowed LatticeCache::borrow_field() {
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
