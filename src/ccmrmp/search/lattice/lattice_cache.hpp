#pragma once

#include <atomic>
#include <functional>
#include <map>
#include <memory>
#include <mutex>
#include <vector>

#include "ccmrmp/base/thread_pool.hpp"
#include "ccmrmp/search/lattice/cost_to_go.hpp"
#include "ccmrmp/search/lattice/lattice.hpp"

namespace ccmrmp {

/// The lattices of one solve, and cost-to-go fields to borrow. Any thread may ask.
class LatticeCache {
 public:
  using Borrowed = std::unique_ptr<CostToGo, std::function<void(CostToGo*)>>;

  explicit LatticeCache(const World& world) : world_(&world), tried_(world.agents.size()) {}

  /// Each level halves the spacing. Null once that is too fine to hold.
  std::shared_ptr<const Lattice> lattice(const RobotType& type, int level);
  Borrowed borrow_field();
  /// Gives landmarks to the lattices that many robots share. No search may be running.
  void place_landmarks(ThreadPool& pool, const Deadline& deadline);
  /// The robot type at a share of its speed.
  const RobotType& slowed(const RobotType& type, double pace);
  /// Tries, once for each robot, to show that it has no way; throws NoPlan if so.
  void require_open_way(const Agent& agent, const Deadline& deadline);

 private:
  const World* world_;
  std::vector<std::atomic<bool>> tried_;
  std::mutex mutex_;
  std::map<std::pair<const RobotType*, int>, std::shared_ptr<Lattice>> cache_;
  std::map<std::pair<const RobotType*, double>, RobotType> slowed_;
  std::size_t vertices_ = 0;
  std::vector<std::unique_ptr<CostToGo>> fields_;
};

}  // namespace ccmrmp
