#pragma once

#include <atomic>
#include <functional>
#include <map>
#include <memory>
#include <mutex>
#include <vector>

#include "ccmrmp/base/thread_pool.hpp"
#include "ccmrmp/search/guided/cost_to_go.hpp"
#include "ccmrmp/search/guided/lattice.hpp"

namespace ccmrmp {

/// The lattices of one solve, and cost-to-go fields to borrow. Any thread may ask.
class Atlas {
 public:
  using Borrowed = std::unique_ptr<CostToGo, std::function<void(CostToGo*)>>;

  explicit Atlas(const World& world) : world_(&world), tried_(world.agents.size()) {}

  /// Each level halves the spacing. Null once that is too fine to hold.
  std::shared_ptr<const Lattice> lattice(const Breed& breed, int level);
  Borrowed borrow_field();
  /// Gives landmarks to the lattices that many robots share. No search may be running.
  void place_landmarks(ThreadPool& pool, const Deadline& deadline);
  /// The breed at a share of its speed.
  const Breed& slowed(const Breed& breed, double pace);
  /// Tries, once for each robot, to show that it has no way; throws NoPlan if so.
  void require_open_way(const Agent& agent, const Deadline& deadline);

 private:
  const World* world_;
  std::vector<std::atomic<bool>> tried_;
  std::mutex mutex_;
  std::map<std::pair<const Breed*, int>, std::shared_ptr<Lattice>> lattices_;
  std::map<std::pair<const Breed*, double>, Breed> slowed_;
  std::size_t vertices_ = 0;
  std::vector<std::unique_ptr<CostToGo>> fields_;
};

}  // namespace ccmrmp
