#include "ccmrmp/crowd/neighbourhood_search.hpp"

#include <algorithm>
#include <mutex>
#include <utility>

#include "ccmrmp/base/shuffle.hpp"
#include "ccmrmp/base/tuning.hpp"
#include "ccmrmp/crowd/tick_sipp.hpp"

namespace ccmrmp {
namespace {

/// The best plan so far, and which robots' paths have changed, in order.
struct SharedPlan {
  std::vector<TickPath>& paths;
  std::vector<int> changed = {};
  int improvements = 0;
  std::mutex mutex = {};
};

class Refiner {
 public:
  Refiner(const Instance& instance, const std::vector<TickPath>& first, Timing timing, SharedPlan& shared,
          std::uint64_t seed)
      : instance_(instance),
        shared_(shared),
        table_(instance, first, timing),
        sipp_(instance, table_, seed),
        random_(seed, 1) {}

  [[nodiscard]] double work() const { return sipp_.work(); }

  /// False if no robot is delayed.
  bool try_once() {
    if (!choose_group()) return false;
    const bool better = replan();
    const std::scoped_lock lock(shared_.mutex);
    const bool behind = seen_ < shared_.changed.size();
    if (better && behind) {
      for (std::size_t i = 0; i < group_.size(); ++i) found_[i] = table_.remove(group_[i]);
      restore();
    }
    catch_up();
    if (better && (!behind || adopt_found())) publish();
    return true;
  }

 private:
  [[nodiscard]] int least(int robot) const {
    return instance_.distance(robot, instance_.vertex(instance_.starts()[robot]));
  }
  [[nodiscard]] int ticks(int robot) const { return static_cast<int>(table_.paths()[robot].size()) - 1; }

  /// A delayed robot, and those that it would meet if it went straight on from somewhere along its path.
  bool choose_group() {
    int first = random_.below(instance_.robots());
    for (int tried = 0; ticks(first) <= least(first); first = (first + 1) % instance_.robots()) {
      if (++tried > instance_.robots()) return false;
    }
    const int other = random_.below(instance_.robots());
    if (ticks(other) - least(other) > ticks(first) - least(first)) first = other;
    group_ = {first};
    const int size = 1 + random_.below(kTuning.crowd.largest_neighbourhood);
    for (int walk = 0; walk < 2 * size && std::ssize(group_) < size; ++walk) {
      const int robot = group_[random_.below(static_cast<int>(group_.size()))];
      const int begin = random_.chance(0.3) ? 0 : random_.below(ticks(robot) + 1);
      int vertex = instance_.vertex(table_.paths()[robot][begin].place);
      met_.clear();
      for (int tick = begin + 1; tick < ticks(robot); ++tick) {
        const int before = std::exchange(vertex, next_toward_goal(robot, vertex));
        for (const int other : {table_.occupant(tick, vertex), table_.occupant(tick, before)}) {
          if (other >= 0 && std::ranges::find(group_, other) == group_.end()) met_.push_back(other);
        }
      }
      if (!met_.empty())
        group_.push_back(random_.chance(0.5)   ? met_[random_.below(static_cast<int>(met_.size()))]
                         : random_.chance(0.5) ? met_.front()
                                               : met_.back());
    }
    shuffle(group_, random_);
    return true;
  }

  int next_toward_goal(int robot, int vertex) {
    int next = vertex, choices = 0;
    for (const int other : instance_.neighbours(robot, vertex)) {
      if (instance_.distance(robot, other) < instance_.distance(robot, vertex) &&
          random_.below(++choices) == 0)
        next = other;
    }
    return next;
  }

  /// Leaves better paths in the table, or else the old ones.
  bool replan() {
    int spare = take_out();
    found_.assign(group_.size(), {});
    for (const int robot : group_) spare -= least(robot);
    for (std::size_t i = 0; i < group_.size(); ++i) {
      const int robot = group_[i];
      TickPath path = sipp_.search(robot, least(robot) + spare - 1);
      if (path.empty() || !table_.allows(robot, path)) return give_up(i);
      spare -= static_cast<int>(path.size()) - 1 - least(robot);
      table_.insert(robot, std::move(path));
    }
    return true;
  }

  /// The same with paths that were found before the others' changes.
  bool adopt_found() {
    int spare = take_out();
    for (std::size_t i = 0; i < group_.size(); ++i) {
      spare -= static_cast<int>(found_[i].size()) - 1;
      if (spare <= 0 || !table_.allows(group_[i], found_[i])) return give_up(i);
      table_.insert(group_[i], std::move(found_[i]));
    }
    return true;
  }

  /// Returns the group's ticks.
  int take_out() {
    int sum = 0;
    old_.clear();
    for (const int robot : group_)
      sum += static_cast<int>(old_.emplace_back(table_.remove(robot)).size()) - 1;
    return sum;
  }

  bool give_up(std::size_t inserted) {
    for (const int robot : std::span(group_).first(inserted)) table_.remove(robot);
    restore();
    return false;
  }

  void restore() {
    for (std::size_t i = 0; i < group_.size(); ++i) table_.insert(group_[i], std::move(old_[i]));
  }

  void catch_up() {
    met_.assign(shared_.changed.begin() + seen_, shared_.changed.end());
    seen_ = shared_.changed.size();
    std::ranges::sort(met_);
    met_.erase(std::unique(met_.begin(), met_.end()), met_.end());
    for (const int robot : met_) table_.remove(robot);
    for (const int robot : met_) table_.insert(robot, shared_.paths[robot]);
  }

  void publish() {
    for (const int robot : group_) shared_.paths[shared_.changed.emplace_back(robot)] = table_.paths()[robot];
    seen_ = shared_.changed.size();
    ++shared_.improvements;
  }

  const Instance& instance_;
  SharedPlan& shared_;
  std::size_t seen_ = 0;  ///< how many of the changes its table has
  VertexReservations table_;
  TickSipp sipp_;
  Random random_;
  std::vector<int> group_, met_;
  std::vector<TickPath> old_, found_;  ///< of the group
};

}  // namespace

int refine(const Instance& instance, Timing timing, std::vector<TickPath>& paths, std::uint64_t seed,
           double most_nodes, ThreadPool& pool, const Deadline& deadline) {
  constexpr double kMostEntries = 5e8;  // of all threads' tables together
  const double entries =
      1.0 * instance.vertices() * std::ranges::max_element(paths, {}, &TickPath::size)->size();
  const std::vector<TickPath> first = paths;
  SharedPlan shared{paths};
  pool.run(static_cast<int>(std::min<double>(pool.size(), kMostEntries / entries)), deadline,
           [&](int task, int /*worker*/) {
             Refiner refiner(instance, first, timing, shared, Random(seed, task).bits());
             while (refiner.work() < most_nodes && !deadline.expired() && refiner.try_once()) {
             }
           });
  return shared.improvements;
}

}  // namespace ccmrmp
