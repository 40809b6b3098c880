#include "ccmrmp/crowd/serialize_ticks.hpp"

#include <algorithm>

namespace ccmrmp {
namespace {

/// Where the robots are while the moves of one tick are made.
class Configuration {
 public:
  explicit Configuration(const Instance& instance)
      : instance_(&instance),
        places_(instance.starts()),
        before_(places_),
        occupants_(instance.vertices(), -1) {}

  void begin_tick() {
    for (const int place : before_) occupants_[instance_->vertex(place)] = -1;
    before_ = places_;
    for (int robot = 0; robot < instance_->robots(); ++robot)
      occupants_[instance_->vertex(places_[robot])] = robot;
  }

  /// Makes the move if that keeps everyone within the budget.
  bool try_move(const Placement& move) {
    const int target = instance_->vertex(move.place), ahead = occupants_[target];
    if (ahead >= 0 && ahead != move.robot && instance_->vertex(places_[ahead]) == target) return false;
    if (!is_within_budget(move.robot, move.risk, move)) return false;
    for (const int vertex : instance_->near(instance_->vertex(before_[move.robot]))) {
      const int other = occupants_[vertex];
      if (other >= 0 && pair_risk(move.robot, other, move) > 0 &&
          !is_within_budget(other, instance_->standing_risk(other, places_[other]), move))
        return false;
    }
    places_[move.robot] = move.place;
    return true;
  }

 private:
  [[nodiscard]] float pair_risk(int a, int b, const Placement& move) const {
    const auto end = [&](int robot) {
      return instance_->point(robot == move.robot ? move.place : places_[robot]);
    };
    const SizeClasses& sizes = instance_->sizes();
    return sizes.pair_risk(
        sizes.of(a), sizes.of(b),
        least_squared(instance_->point(places_[a]) - instance_->point(places_[b]), end(a) - end(b)));
  }

  [[nodiscard]] bool is_within_budget(int robot, float obstacle_risk, const Placement& move) const {
    float total = obstacle_risk;
    for (const int vertex : instance_->near(instance_->vertex(before_[robot]))) {
      if (occupants_[vertex] >= 0) total += pair_risk(robot, occupants_[vertex], move);
    }
    return total <= instance_->sizes().budget() + 1e-6F;
  }

  const Instance* instance_;
  std::vector<int> places_, before_;  ///< by robot: now, and when the tick began
  std::vector<int> occupants_;        ///< by vertex, when the tick began
};

}  // namespace

std::optional<Ticks> serialize_ticks(const Instance& instance, const std::vector<TickPath>& paths,
                                     const Ticks& earlier) {
  Ticks ticks(std::ranges::max_element(paths, {}, &TickPath::size)->size() - 1);
  Configuration configuration(instance);
  std::vector<std::size_t> turns(paths.size());
  std::vector<Placement> pending;
  for (std::size_t tick = 0; tick < ticks.size(); ++tick) {
    for (int robot = 0; robot < instance.robots(); ++robot) {
      const TickPath& path = paths[robot];
      turns[robot] = paths.size();
      if (tick + 1 < path.size() && path[tick + 1].place != path[tick].place)
        pending.push_back({robot, path[tick + 1].place, path[tick + 1].risk});
    }
    for (std::size_t turn = 0; turn < earlier[tick].size(); ++turn) turns[earlier[tick][turn].robot] = turn;
    std::ranges::stable_sort(pending, {}, [&](const Placement& move) { return turns[move.robot]; });
    configuration.begin_tick();
    while (!pending.empty()) {
      const std::size_t made = std::erase_if(pending, [&](const Placement& move) {
        if (!configuration.try_move(move)) return false;
        ticks[tick].push_back(move);
        return true;
      });
      if (made == 0) return std::nullopt;
    }
  }
  return ticks;
}

}  // namespace ccmrmp
